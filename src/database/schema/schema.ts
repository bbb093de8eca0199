import type { Executor } from '../execution/executor.js'
import { namedColumn, type Step, TableChanges, TableKeys } from './blueprint.js'
import { asker, describeTable, listTables } from './catalog.js'
import { Changes } from './changes.js'
import type { Columns } from './column.js'
import type { TableInfo, TableSummary } from './table-info.js'

/** Reads and changes a database's tables. On SQLite and PostgreSQL each call is all or nothing. */
export class Schema {
  readonly #executor: Executor

  constructor(executor: Executor) {
    this.#executor = executor
  }

  /**
   * @example
   * await db.schema.create('tags', { id: column.id(), name: column.string().unique() })
   * await db.schema.create('likes', columns, (table) => table.unique(['user_id', 'post_id']))
   */
  async create(name: string, columns: Columns, keys?: (table: TableKeys) => unknown): Promise<void> {
    const named = Object.entries(columns).map(([key, column]) => namedColumn(key, column))
    const steps: Step[] = []
    await keys?.(new TableKeys(steps))
    await this.#change((changes) => changes.create(name, named, steps))
  }

  /**
   * @throws `E_LOSSY_CHANGE` where a stored value would not survive.
   * @example
   * await db.schema.alter('tags', (table) => table.add('colour', column.string().nullable()).rename('name', 'label'))
   */
  async alter(name: string, build: (table: TableChanges) => unknown): Promise<void> {
    const steps: Step[] = []
    await build(new TableChanges(steps))
    await this.#change(async (changes) => {
      for (const step of steps) await changes.apply(name, step)
    })
  }

  rename(from: string, to: string): Promise<void> {
    return this.#change((changes) => changes.rename(from, to))
  }

  /** Drops a table or a view. It refuses a table that another refers to. */
  drop(name: string): Promise<void> {
    return this.#change((changes) => changes.drop(name))
  }

  async dropIfExists(name: string): Promise<void> {
    if (await this.has(name)) await this.drop(name)
  }

  async has(name: string): Promise<boolean> {
    return (await this.describe(name)) !== null
  }

  /** The names of the tables and views, in alphabetical order. */
  tables(): Promise<TableSummary[]> {
    return listTables(this.#executor)
  }

  /** A table's or a view's columns, keys and indexes, or `null` if there is none of that name. */
  async describe(name: string): Promise<TableInfo | null> {
    return (await describeTable(this.#executor, name)) ?? null
  }

  /** Every table and view, described. */
  async inspect(): Promise<TableInfo[]> {
    const tables: TableInfo[] = []
    for (const { name } of await this.tables()) {
      const table = await this.describe(name)
      if (table) tables.push(table)
    }
    return tables
  }

  /** About how many rows a table has, as quickly for a billion as for ten. `null` for a view, or where the engine cannot say. */
  async estimateRows(name: string): Promise<number | null> {
    const { engine, settings } = this.#executor.resources
    return (await engine.inspector.estimateRows(asker(this.#executor), settings.prefix + name)) ?? null
  }

  async #change(work: (changes: Changes) => Promise<void>): Promise<void> {
    const editor = this.#executor.resources.engine.editor(this.#executor)
    await editor.atomically(() => work(new Changes(this.#executor, editor)))
  }
}
