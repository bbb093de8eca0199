import { newerFormat } from '../../support/index.js'
import { type Database, executorOf } from '../database.js'
import type { Query } from '../query/query.js'
import { asker } from '../schema/catalog.js'
import { column } from '../schema/column-types.js'

/** How far a migration got before it stopped, where no transaction could undo it. */
export interface Progress {
  readonly direction: 'up' | 'down'
  readonly count: number
  /** The last statements that took effect. */
  readonly statements: readonly string[]
}

export interface Entry {
  readonly name: string
  readonly batch: number
  readonly ran_at: Date
  readonly progress: Progress | null
}

/** The table that says which migrations have run. */
export class Ledger {
  readonly #db: Database
  readonly #table: string

  constructor(db: Database, table: string) {
    this.#db = db
    this.#table = table
  }

  async create(): Promise<void> {
    if (this.#db[executorOf].isPretending || (await this.#db.schema.has(this.#table))) return
    await this.#db.schema.create(this.#table, {
      id: column.id(),
      name: column.string(),
      batch: column.integer(),
      ran_at: column.instant(),
      progress: column.json().nullable(),
    })
  }

  /** In the order that they ran. */
  async entries(): Promise<Entry[]> {
    if (!(await this.#db.schema.has(this.#table))) return []
    // This goes to the primary, and is real even inside `pretend()`.
    const executor = this.#db[executorOf]
    const entries = await asker(executor)<Entry>(`select * from ${executor.writer().table(this.#table)} order by id`)
    if (entries.some((entry) => 'format' in entry)) throw newerFormat(`The table "${this.#table}"`)
    return entries
  }

  async write(name: string, batch: number, progress: Progress | null): Promise<void> {
    const values = { batch, ran_at: new Date(), progress }
    if ((await this.#rows().where('name', name).update(values)) === 0) await this.#rows().insert({ name, ...values })
  }

  async remove(name: string): Promise<void> {
    await this.#rows().where('name', name).delete()
  }

  #rows(): Query {
    return this.#db.table(this.#table).withoutListeners()
  }
}
