import type { Executor } from '../execution/executor.js'
import { toRows } from '../query/rows.js'
import type { Source } from '../query/state.js'
import { Statement } from '../sql/statement.js'
import type { Value } from '../values/value.js'
import type { Ask } from './inspector.js'
import type { TableInfo, TableShape, TableSummary } from './table-info.js'

const UNKNOWN: TableShape = { primaryKey: [], columns: new Map() }

type Place = Pick<Source, 'table' | 'schema'>

/** Remembers the tables that queries have asked about. */
export class Catalog {
  // Lookups in flight are not shared: each belongs to its caller's transaction, and on SQLite would wait for it.
  #known = new Map<string, { info: TableInfo; shape: TableShape }>()

  readonly peek = (place: Place): TableShape | undefined => this.#known.get(keyOf(place))?.shape

  async shape(executor: Executor, place: Place): Promise<TableShape> {
    return (await this.#entry(executor, place))?.shape ?? UNKNOWN
  }

  async describe(executor: Executor, place: Place): Promise<TableInfo | undefined> {
    return (await this.#entry(executor, place))?.info
  }

  forget(place: Place): void {
    this.#known.delete(keyOf(place))
  }

  clear(): void {
    this.#known = new Map()
  }

  async #entry(executor: Executor, place: Place): Promise<{ info: TableInfo; shape: TableShape } | undefined> {
    if (place.table === undefined) return undefined
    // If the catalog is cleared meanwhile, what is found goes into the map that was thrown away.
    const known = this.#known
    const key = keyOf(place)
    if (!known.has(key)) {
      const info = await describeTable(executor, place.table, place.schema)
      if (info) known.set(key, { info, shape: shapeOf(info) })
    }
    return known.get(key)
  }
}

export function asker(executor: Executor): Ask {
  return async <Found>(sql: string, ...bindings: Value[]) =>
    toRows(await executor.run(new Statement(sql, bindings, executor.dialect), 'catalog')) as Found[]
}

/** The tables and views that have the connection's prefix, without it. */
export async function listTables(executor: Executor): Promise<TableSummary[]> {
  const { engine, settings } = executor.resources
  return (await engine.inspector.tables(asker(executor)))
    .filter(({ name }) => name.startsWith(settings.prefix))
    .map(({ name, kind }) => ({ name: name.slice(settings.prefix.length), kind }))
    .sort((left, right) => left.name.localeCompare(right.name, 'en'))
}

/** A table as it is now, with the prefix taken off every table's name. */
export async function describeTable(
  executor: Executor,
  table: string,
  schema?: string,
): Promise<TableInfo | undefined> {
  const { engine, settings } = executor.resources
  const found = await engine.inspector.describe(asker(executor), settings.prefix + table, schema)
  if (!found) return undefined
  const bare = (name: string): string => (name.startsWith(settings.prefix) ? name.slice(settings.prefix.length) : name)
  const foreignKeys = found.foreignKeys.map((key) => ({
    ...key,
    references: { ...key.references, table: bare(key.references.table) },
  }))
  return { ...found, name: bare(found.name), foreignKeys }
}

function shapeOf({ primaryKey, columns }: TableInfo): TableShape {
  return {
    primaryKey,
    generatedKey: columns.find(({ autoIncrement }) => autoIncrement)?.name,
    columns: new Map(columns.map((column) => [column.name, column])),
  }
}

function keyOf({ schema = '', table }: Place): string {
  return `${schema}\0${table}`
}
