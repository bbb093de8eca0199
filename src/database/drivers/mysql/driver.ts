import type mysql from 'mysql2'
import type { Settings } from '../../config/settings.js'
import type { Driver } from '../driver.js'
import { cannotConnect, KEEP_ALIVE_MS, lockBySession } from '../server.js'
import { MysqlConnection } from './connection.js'

export const mysqlDriver: Driver = {
  singleConnection: false,

  async connect(settings) {
    const { default: library } = await import('mysql2')
    let connection: MysqlConnection | undefined
    try {
      const client = library.createConnection(driverOptions(settings))
      // mysql2 tells TLS nothing of a host that is an IP address, and the certificate would be checked against "localhost".
      if (settings.tls && settings.host) Object.assign(Reflect.get(client, 'stream'), { _host: settings.host })
      connection = new MysqlConnection(client, settings)
      await connection.setUp()
      return connection
    } catch (error) {
      void connection?.close()
      throw cannotConnect('MySQL', settings, error instanceof Error ? (error.cause ?? error) : error)
    }
  },

  async tryLock(settings, name) {
    // A lock's name is seen by the whole server, and may have 64 characters at most.
    return lockBySession(await this.connect(settings), {
      sql: "select get_lock(sha1(concat_ws('.', database(), ?)), 0)",
      bindings: [name],
    })
  },
}

function driverOptions({
  host,
  port,
  socket,
  user,
  password,
  database,
  charset,
  tls,
  pool,
}: Settings): mysql.ConnectionOptions {
  const tlsOptions = tls === true ? {} : tls || undefined
  return {
    host,
    port,
    socketPath: socket,
    user,
    password,
    database,
    charset: charset ?? 'utf8mb4',
    // Unlike Node's own TLS, mysql2 checks the host's name only when asked.
    ssl:
      tlsOptions &&
      ({
        verifyIdentity: !tlsOptions.checkServerIdentity && tlsOptions.rejectUnauthorized !== false,
        ...tlsOptions,
      } as mysql.SslOptions),
    connectTimeout: pool.timeoutMs,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    // With FOUND_ROWS, an insert that skips a row counts it as written.
    flags: ['-FOUND_ROWS', '-LOCAL_FILES'],
  }
}
