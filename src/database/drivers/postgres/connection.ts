import type pg from 'pg'
import { codeOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { ConnectionError } from '../../errors.js'
import { type Command, type Connection, type Cursor, plain, type Result, type ResultColumn } from '../driver.js'
import { StatementCache } from '../statement-cache.js'
import { translateError } from './errors.js'
import { type Prepared, RoundTrip } from './round-trip.js'
import { describeField } from './types.js'

const STALE_PLAN = '0A000'
const IN_FAILED_TRANSACTION = '25P02'
// Anything else is a schema or transaction command, which gains nothing from being prepared.
const WORTH_PREPARING = /^\s*(select|insert|update|delete|with)\b/i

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
    await this.#client.end().catch(() => {})
  }

  #execute(command: Command): Promise<Result> {
    const prepared = this.#preparedFor(command.sql)
    const toClose = this.#discarded.splice(0)
    return this.#client.query(new RoundTrip({ command, prepared, toClose, describe: this.#describe })).result
  }

  /** Another process changed a table under a prepared statement, which PostgreSQL then refuses to run. */
  async #retryStalePlan(command: Command, error: unknown): Promise<Result> {
    if (codeOf(error) !== STALE_PLAN || !this.#statements.get(command.sql)?.columns) throw error
    this.forgetStatements()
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
