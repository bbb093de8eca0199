import type pg from 'pg'
import { codeOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { ConnectionError } from '../../errors.js'
import { type Command, type Connection, type Cursor, plain, type Result } from '../driver.js'
import { StatementCache } from '../statement-cache.js'
import { translateError } from './errors.js'
import { describeField } from './types.js'

const STALE_PLAN = '0A000'
const IN_FAILED_TRANSACTION = '25P02'
// Anything else is a schema or transaction command, which gains nothing from being prepared.
const WORTH_PREPARING = /^\s*(select|insert|update|delete|with)\b/i

export class PostgresConnection implements Connection {
  broken = false
  readonly #client: pg.Client
  readonly #settings: Settings
  readonly #library: typeof pg
  readonly #statements: StatementCache<string>
  readonly #discarded: string[] = []
  #nameCount = 0

  constructor(client: pg.Client, settings: Settings, library: typeof pg) {
    this.#client = client
    this.#settings = settings
    this.#library = library
    this.#statements = new StatementCache(settings.preparedStatements, (name) => this.#discarded.push(name))
    for (const event of ['error', 'end'] as const) {
      client.on(event, () => {
        this.broken = true
      })
    }
  }

  async run(command: Command): Promise<Result> {
    try {
      return await this.#execute(command).catch((error) => this.#retryStalePlan(command, error))
    } catch (cause) {
      const error = translateError(cause, command.sql, this.#settings)
      if (error instanceof ConnectionError) this.broken = true
      throw error
    }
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

  async #execute({ sql, bindings }: Command): Promise<Result> {
    const name = this.#nameFor(sql)
    this.#closeDiscarded()
    const values = bindings.map((value) => (value instanceof Date ? value.toISOString() : value))
    const outcome = await this.#client.query({ name, text: sql, values, rowMode: 'array' })
    // Raw text with several statements gives a result for each.
    const { fields, rows, rowCount, command }: pg.QueryArrayResult = Array.isArray(outcome) ? outcome.at(-1) : outcome
    return {
      columns: fields.map((field) => describeField(field, this.#library)),
      rows,
      affected: command === 'SELECT' ? 0 : (rowCount ?? 0),
    }
  }

  /** Another process changed a table under a prepared statement, which PostgreSQL then refuses to run. */
  async #retryStalePlan(command: Command, error: unknown): Promise<Result> {
    if (codeOf(error) !== STALE_PLAN || this.#statements.get(command.sql) === undefined) throw error
    this.forgetStatements()
    return this.#execute(command).catch((second) => {
      throw codeOf(second) === IN_FAILED_TRANSACTION ? error : second
    })
  }

  #nameFor(sql: string): string | undefined {
    const known = this.#statements.get(sql)
    if (known !== undefined || !WORTH_PREPARING.test(sql)) return known
    const name = `corvel_${++this.#nameCount}`
    return this.#statements.add(sql, name) ? name : undefined
  }

  /** `pg` has no call for this. The protocol's Close, unlike `deallocate`, works in a failed transaction too. */
  #closeDiscarded(): void {
    const wire = this.#client.connection as pg.Connection & { parsedStatements: Record<string, string> }
    for (const name of this.#discarded.splice(0)) {
      wire.close({ type: 'S', name }, false)
      delete wire.parsedStatements[name]
    }
  }
}
