import type pg from 'pg'
import type { Value } from '../../values/value.js'
import { type Command, NO_RESULT, type Result, type ResultColumn } from '../driver.js'

/** A named statement on one connection. */
export interface Prepared {
  readonly name: string
  /** Known once it has run. They cannot go stale: PostgreSQL refuses a statement whose columns would differ. */
  columns: readonly ResultColumn[] | undefined
}

interface Plan {
  readonly command: Command
  readonly prepared: Prepared | undefined
  /** Names to give up. The protocol's Close, unlike `deallocate`, works in a failed transaction too. */
  readonly toClose: readonly string[]
  readonly describe: (field: pg.FieldDef) => ResultColumn
}

/**
 * One command, in the form that `pg` takes from libraries such as `pg-cursor`. Unlike its own query, this asks for a
 * prepared statement's columns only once, and keeps each row as the text that came.
 */
export class RoundTrip implements pg.Submittable {
  readonly result: Promise<Result>
  readonly #plan: Plan
  #resolve!: (result: Result) => void
  #reject!: (error: unknown) => void
  #columns: readonly ResultColumn[]
  #rows: unknown[][] = []
  #last: Result = NO_RESULT

  constructor(plan: Plan) {
    this.#plan = plan
    this.#columns = plan.prepared?.columns ?? []
    this.result = new Promise((resolve, reject) => {
      this.#resolve = resolve
      this.#reject = reject
    })
  }

  submit(wire: pg.Connection): void {
    const { command, prepared, toClose } = this.#plan
    wire.stream.cork()
    for (const name of toClose) wire.close({ type: 'S', name }, true)
    // Only the simple protocol takes several statements in one text.
    if (prepared || command.bindings.length > 0) this.#sendExtended(wire)
    else wire.query(command.sql)
    wire.stream.uncork()
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.#columns = fields.map(this.#plan.describe)
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    this.#rows.push(fields)
  }

  /** `text` is such as "UPDATE 3". Of several statements, the last gives the result. */
  handleCommandComplete({ text }: { text: string }): void {
    const affected = text.startsWith('SELECT') ? 0 : Number(/ (\d+)$/.exec(text)?.[1] ?? 0)
    this.#last = { columns: this.#columns, rows: this.#rows, affected }
    this.#columns = []
    this.#rows = []
  }

  handleReadyForQuery(): void {
    if (this.#plan.prepared) this.#plan.prepared.columns = this.#last.columns
    this.#resolve(this.#last)
  }

  handleError(error: unknown): void {
    this.#reject(error)
  }

  handleCopyInResponse(wire: { sendCopyFail(reason: string): void }): void {
    wire.sendCopyFail('Corvel has no data to send.')
  }

  handleCopyData(): void {}

  handleEmptyQuery(): void {}

  #sendExtended(wire: pg.Connection): void {
    const { command, prepared } = this.#plan
    const name = prepared?.name ?? ''
    const isNew = !prepared?.columns
    // A first run that failed may or may not have left the name taken. Closing one that is free is no error.
    if (isNew && prepared) wire.close({ type: 'S', name }, true)
    if (isNew) wire.parse({ name, text: command.sql, types: [] }, true)
    wire.bind({ statement: name, values: command.bindings.map(toPostgres) }, true)
    if (isNew) wire.describe({ type: 'P' }, true)
    wire.execute(null, true)
    wire.sync()
  }
}

function toPostgres(value: Value): string | Buffer | null {
  if (value instanceof Date) return value.toISOString()
  return value === null || Buffer.isBuffer(value) ? value : String(value)
}
