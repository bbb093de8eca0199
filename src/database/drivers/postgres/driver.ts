import { userInfo } from 'node:os'
import type { Settings } from '../../config/settings.js'
import { postgresDialect } from '../../dialects/postgres/dialect.js'
import type { Driver } from '../driver.js'
import { cannotConnect, KEEP_ALIVE_MS, lockBySession } from '../server.js'
import { PostgresConnection } from './connection.js'

export const postgresDriver: Driver = {
  singleConnection: false,

  async connect(settings) {
    const { default: pg } = await import('pg')
    const client = new pg.Client({
      host: settings.socket ?? settings.host,
      port: settings.port,
      user: settings.user ?? process.env.PGUSER ?? userInfo().username,
      password: settings.password,
      database: settings.database,
      ssl: settings.tls,
      connectionTimeoutMillis: settings.pool.timeoutMs,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      // Every value arrives as text, and is decoded by our own rules whatever parsers the process has set on `pg`.
      types: { getTypeParser: () => (text: string) => text },
    })
    const connection = new PostgresConnection(client, settings, pg)
    try {
      await client.connect()
      await client.query(sessionSetUp(settings))
      // PostgreSQL passes over a schema that is not there, and would use `public` in its place.
      if (settings.schema && (await client.query('select current_schema() as name')).rows[0].name !== settings.schema) {
        throw new Error(`there is no schema "${settings.schema}" that this user may use.`)
      }
      return connection
    } catch (error) {
      void connection.close()
      throw cannotConnect('PostgreSQL', settings, error)
    }
  },

  async tryLock(settings, name) {
    return lockBySession(await this.connect(settings), {
      sql: "select pg_try_advisory_lock(hashtext(concat(current_schema(), '.', $1::text)))::int",
      bindings: [name],
    })
  },
}

function sessionSetUp({ schema, readOnly }: Settings): string {
  const commands = ["set time zone 'UTC'", "set datestyle = 'ISO'", "set bytea_output = 'hex'"]
  // `public` stays on the path, because extensions keep their types and operators there.
  if (schema) commands.push(`set search_path = ${postgresDialect.quote(schema)}, public`)
  if (readOnly) commands.push('set default_transaction_read_only = on')
  return commands.join('; ')
}
