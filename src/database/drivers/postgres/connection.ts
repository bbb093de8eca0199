import type pg from 'pg'
import { codeOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { ConnectionError } from '../../errors.js'
import { type Command, type Connection, type Cursor, plain, type Result, type ResultColumn } from '../driver.js'
import { StatementCache } from '../statement-cache.js'
import { translateError } from './errors.js'
import { type Prepared, RoundTrip } from './round-trip.js'
import { describeField } from './types.js'

// The result's columns have changed, or a pooler has dropped the statement.
const ALL_STALE = /^(0A000|26000)$/
// A parameter keeps the type that its column had at first. These may mean that it has another now.
const MAYBE_STALE = /^(42883|42804|22003|22P02)$/
const CLOSE_MS = 1000
const IN_FAILED_TRANSACTION = '25P02'
// Anything else is a schema or transaction command, which gains nothing from being prepared, or several, which cannot be.
const WORTH_PREPARING = /^\s*(select|insert|update|delete|with)\b[^;]*$/i

export class PostgresConnection implements Connection {
  broken = false
  readonly #client: pg.Client
  readonly #settings: Settings
  readonly #describe: (field: pg.FieldDef) => ResultColumn
  readonly #statements: StatementCache<Prepared>
  readonly #discarded: string[] = []
  #nameCount = 0

  constructor(client: pg.Client, settings: Settings, library: typeof pg) {
    this.#client = client
    this.#settings = settings
    this.#describe = (field) => describeField(field, library)
    this.#statements = new StatementCache(settings.preparedStatements, ({ name }) => this.#discarded.push(name))
    for (const event of ['error', 'end'] as const) {
      client.on(event, () => {
        this.broken = true
      })
    }
  }

  run(command: Command): Promise<Result> {
    return this.#execute(command).catch((first) =>
      this.#retryStalePlan(command, first).catch((cause) => {
        const error = translateError(cause, command.sql, this.#settings)
        if (error instanceof ConnectionError) this.broken = true
        throw error
      }),
    )
  }

  async openCursor({ sql, bindings }: Command, inTransaction: boolean): Promise<Cursor> {
    const name = `corvel_cursor_${++this.#nameCount}`
    const close = async (): Promise<void> => void (await this.run(plain(inTransaction ? `close ${name}` : 'commit')))
    if (!inTransaction) await this.run(plain('begin'))
    try {
      await this.run({ sql: `declare ${name} no scroll cursor for ${sql}`, bindings })
    } catch (error) {
      if (!inTransaction && !this.broken) await close()
      throw error
    }
    return { read: (size) => this.run(plain(`fetch ${size} from ${name}`)), close }
  }

  forgetStatements(): void {
    this.#statements.clear()
  }

  async close(): Promise<void> {
    this.broken = true
    // `end()` waits for the server to close its side, which one that has vanished never does.
    const cut = setTimeout(() => this.#client.connection.stream.destroy(), CLOSE_MS)
    await this.#client.end().catch(() => {})
    clearTimeout(cut)
  }

  #execute(command: Command): Promise<Result> {
    const prepared = this.#preparedFor(command.sql)
    const toClose = this.#discarded.splice(0)
    return this.#client.query(new RoundTrip({ command, prepared, toClose, describe: this.#describe })).result
  }

  /** Another process changed a table under a prepared statement, which PostgreSQL then refuses to run. */
  async #retryStalePlan(command: Command, error: unknown): Promise<Result> {
    const code = codeOf(error) ?? ''
    if (!(ALL_STALE.test(code) || MAYBE_STALE.test(code)) || !this.#statements.get(command.sql)?.columns) throw error
    if (ALL_STALE.test(code)) this.forgetStatements()
    else this.#statements.delete(command.sql)
    return this.#execute(command).catch((second) => {
      throw codeOf(second) === IN_FAILED_TRANSACTION ? error : second
    })
  }

  #preparedFor(sql: string): Prepared | undefined {
    const known = this.#statements.get(sql)
    if (known || !WORTH_PREPARING.test(sql)) return known
    const prepared = { name: `corvel_${++this.#nameCount}`, columns: undefined }
    return this.#statements.add(sql, prepared) ? prepared : undefined
  }
}
