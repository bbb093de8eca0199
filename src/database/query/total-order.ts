import { invalidQuery } from '../errors.js'
import type { TableShape } from '../schema/table-info.js'
import { ColumnRef } from '../sql/column-ref.js'
import { bracketed } from '../sql/sql.js'
import type { Expression } from '../sql/writer.js'
import { read } from './read.js'
import { around } from './select-sql.js'
import { type Direction, isWindowed, keepsRows, type Order, type QueryState, type Source, sliced } from './state.js'

export interface SortKey extends Order {
  readonly direction: Direction
  readonly nullable: boolean
}

/** A query, and keys by which no two of its rows tie. */
export interface TotalOrder {
  readonly state: QueryState
  readonly keys: readonly SortKey[]
}

export async function shapeOf(state: QueryState, source: Source = state.from): Promise<TableShape> {
  if (source === state.from && state.shape) return state.shape
  const executor = state.executor()
  return source.shape ?? executor.resources.catalog.shape(executor, source)
}

/** Breaks ties by the primary key where that is safe, so that numbered pages neither repeat nor skip a row. */
export async function withStableOrder(state: QueryState): Promise<QueryState> {
  if (!keepsRows(state) || state.columns.some(({ isRaw }) => isRaw)) return state
  return state.with({ orders: [...state.orders, ...tieBreakers(state, (await primaryKeys(state)) ?? [])] })
}

export async function totalOrder(state: QueryState): Promise<TotalOrder> {
  if (state.orders.some(({ direction }) => !direction)) {
    throw invalidQuery("A cursor needs to know each sort's direction: orderBy(sql`…`, 'asc').")
  }
  const unique = keepsRows(state) && !isWindowed(state) ? await primaryKeys(state) : undefined
  if (!unique) return orderByEveryColumn(state)

  const own = await shapeOf(state)
  const mayBeUnmatched = state.joins.some(({ kind }) => kind === 'right')
  const keys = [...state.orders, ...tieBreakers(state, unique)].map((order): SortKey => {
    const expression = unaliased(state, order.expression)
    const name = expression instanceof ColumnRef && isOwn(state, expression) ? expression.name : undefined
    const nullable = mayBeUnmatched || name === undefined || (own.columns.get(name)?.nullable ?? true)
    return { ...order, direction: order.direction ?? 'asc', expression, nullable }
  })
  return { state, keys }
}

/** A group, a union or a view has no key. Its rows are told apart by all that they hold. */
async function orderByEveryColumn(state: QueryState): Promise<TotalOrder> {
  const { columns } = await read(sliced(state.with({ muted: 'all' }), 0, 0))
  const outer = around(isWindowed(state) ? state : state.with({ orders: [] }), 'listed')
  const orders = state.orders.map((order): Order => {
    const name = outputName(state, order.expression)
    if (name === undefined || !columns.some((column) => column.name === name)) {
      throw invalidQuery(
        'With no primary key to go by, a cursor can sort only by what is selected. Select it, with a name.',
      )
    }
    return { ...order, expression: new ColumnRef('listed', name) }
  })
  const rest = columns.filter(({ type }) => type !== 'json').map(({ name }) => new ColumnRef('listed', name))
  const keys = [...orders, ...tieBreakers(outer.with({ orders }), rest)]
  return { state: outer, keys: keys.map((key) => ({ ...key, direction: key.direction ?? 'asc', nullable: true })) }
}

/** The primary keys of every table that the query reads, or nothing if one of them has none. */
async function primaryKeys(state: QueryState): Promise<ColumnRef[] | undefined> {
  const keys: ColumnRef[] = []
  for (const source of [state.from, ...state.joins.map((join) => join.source)]) {
    const { primaryKey } = await shapeOf(state, source)
    if (primaryKey.length === 0) return undefined
    keys.push(...primaryKey.map((name) => new ColumnRef(source.name, name)))
  }
  return keys
}

/** They follow the last sort's direction, so that one index can serve the whole order. */
function tieBreakers(state: QueryState, columns: readonly ColumnRef[]): Order[] {
  const direction = state.orders.at(-1)?.direction ?? 'asc'
  const isSorted = (column: ColumnRef): boolean =>
    state.orders.some(({ expression }) => {
      const sorted = unaliased(state, expression)
      if (!(sorted instanceof ColumnRef) || sorted.name !== column.name) return false
      return sorted.table === column.table || (sorted.table === undefined && state.joins.length === 0)
    })
  return columns.filter((column) => !isSorted(column)).map((expression) => ({ expression, direction }))
}

function isOwn({ from, joins }: QueryState, { table }: ColumnRef): boolean {
  return table === from.name || (table === undefined && joins.length === 0)
}

/** `order by` knows the names from `select`, and `where` does not. */
export function unaliased({ columns }: QueryState, expression: Expression): Expression {
  if (!(expression instanceof ColumnRef) || expression.table !== undefined) return expression
  const selected = columns.find((column) => (column.alias ?? nameOf(column.expression)) === expression.name)?.expression
  return selected instanceof ColumnRef ? selected : selected ? bracketed(selected) : expression
}

function outputName({ columns }: QueryState, expression: Expression): string | undefined {
  if (!(expression instanceof ColumnRef)) return columns.find((column) => column.expression === expression)?.alias
  const renamed = columns.find(
    ({ expression: other }) =>
      other instanceof ColumnRef && other.name === expression.name && other.table === expression.table,
  )
  return renamed?.alias ?? expression.name
}

function nameOf(expression: Expression): string | undefined {
  return expression instanceof ColumnRef ? expression.name : undefined
}
