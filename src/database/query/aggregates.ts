import { CorvelError } from '../../support/index.js'
import type { ResultColumn } from '../drivers/driver.js'
import { failures } from '../errors.js'
import { ColumnRef, Star } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import { DOUBLE_DIGITS, formatDecimal, parseDecimal } from '../values/decimal.js'
import { decodeInteger, decoderFor } from '../values/decoders.js'
import type { Row } from '../values/value.js'
import { read } from './read.js'
import { decoded } from './rows.js'
import { around } from './select-sql.js'
import { isWindowed, keepsRows, type QueryState, type Selection, sliced } from './state.js'
import { shapeOf } from './total-order.js'

export type Aggregate = 'sum' | 'avg' | 'min' | 'max'

// MySQL would give an average of integers only four decimal places.
const AS_FLOAT = ' * 1e0'
const ONE: Selection = { expression: { write: () => '1' }, alias: 'one' }
const COUNT: Selection = { expression: { write: () => 'count(*)' }, alias: 'count' }

/** The number of rows that the query gives, whatever its shape. */
export async function countRows(state: QueryState): Promise<number> {
  const columns = await withUniqueNames(state)
  const { rows } = await read(state.with({ columns }), {
    query: countQuery,
    fromAnswer: (answer) => [{ count: answer.length }],
  })
  return Number(rows[0]?.[0] ?? 0)
}

export function countQuery(state: QueryState): QueryState {
  return (isPlain(state) ? state.with({ orders: [] }) : around(lean(state), 'counted')).with({ columns: [COUNT] })
}

export async function hasRows(state: QueryState): Promise<boolean> {
  const { rows } = await read(state, {
    query: (heard) => sliced(lean(heard), 0, 1),
    fromAnswer: (answer) => answer.slice(0, 1),
  })
  return rows.length > 0
}

/** Sums up a column of the rows that the query gives. The result has the column's type, on every engine. */
export async function aggregate(state: QueryState, name: Aggregate, column: Expression): Promise<unknown> {
  const { columns, rows } = await read(state, {
    query: (heard) => aggregateQuery(heard, name, column),
    fromAnswer: (answer): Row[] => {
      if (answer.length === 0) return []
      throw new CorvelError('E_LISTENER_NESTED', `A select listener answered with rows, which ${name}() cannot use.`)
    },
  })
  const raw = rows[0]?.[0] ?? null
  const [own, witness] = columns
  if (name === 'avg') return raw === null ? null : Number(raw)
  if (name !== 'sum') return decoded(witness ?? own, raw)
  // PostgreSQL reports no scale for an aggregate. A total shows it by its digits, but there are none for no rows.
  const lacksScale =
    raw === null && witness?.type === 'decimal' && witness.scale === undefined && column instanceof ColumnRef
  const scale = lacksScale ? (await shapeOf(state)).columns.get(column.name)?.scale : witness?.scale
  return decodeSum(raw ?? 0, witness && { ...witness, scale })
}

function aggregateQuery(state: QueryState, name: Aggregate, column: Expression): QueryState {
  const isPath = column instanceof ColumnRef && column.path !== undefined
  let source: QueryState = state.with({ orders: [] })
  let subject = isPath ? column.reading('number') : column
  const selected = column instanceof ColumnRef && state.columns.some(({ alias }) => alias === column.name)
  if (!isPlain(state) || selected) {
    // Where the selection decides which rows there are, it stays, and the column must be in it.
    const keepsSelection = column instanceof ColumnRef && !isPath && (selected || needsSelection(state))
    const columns = keepsSelection ? state.columns : [{ expression: subject, alias: 'value' }]
    source = around(state.with({ columns }), 'aggregated')
    subject = new ColumnRef(undefined, keepsSelection ? column.name : 'value')
  }
  const value: Expression = { write: (writer) => `${name}(${subject.write(writer)}${name === 'avg' ? AS_FLOAT : ''})` }
  const witness: Expression = { write: (writer) => writer.dialect.typeWitness(subject.write(writer)) }
  return source.with({
    columns: [
      { expression: value, alias: name },
      { expression: witness, alias: 'sample' },
    ],
  })
}

function decodeSum(raw: unknown, column: ResultColumn | undefined): unknown {
  if (column?.type === 'integer' || column?.type === 'bigint') return decodeInteger(raw)
  if (column?.type !== 'decimal') return typeof raw === 'string' ? Number(raw) : raw
  if (typeof raw === 'string') return raw
  // SQLite adds decimals as floats. The true sum has no digits past the column's scale, so this restores it.
  if (typeof raw === 'number' && column.scale !== undefined) {
    const exact = parseDecimal(raw.toFixed(column.scale))
    if (exact && exact.whole.length + column.scale > DOUBLE_DIGITS) {
      throw failures.value(`The sum has more than the ${DOUBLE_DIGITS} digits that this engine keeps of a decimal.`, {})
    }
    if (exact) return formatDecimal(exact, column.scale)
  }
  return decoderFor('decimal', column.scale)?.(raw)
}

/** Whether the rows can be counted in place. Otherwise the query becomes a subquery. */
function isPlain(state: QueryState): boolean {
  return !needsSelection(state) && !isWindowed(state) && !state.lock
}

function needsSelection(state: QueryState): boolean {
  return !keepsRows(state) || state.columns.some(({ isRaw }) => isRaw)
}

/** The query without what cannot change how many rows it has. */
function lean(state: QueryState): QueryState {
  const onlyStars = state.columns.every(({ expression }) => expression instanceof Star)
  const keepsSelection = state.distinct || (needsSelection(state) && !onlyStars)
  return state.with({ orders: [], columns: keepsSelection ? state.columns : [ONE] })
}

/** MySQL refuses a subquery in which two columns have one name, as joined tables often give. */
async function withUniqueNames(state: QueryState): Promise<readonly Selection[]> {
  if (state.joins.length === 0 || !needsSelection(state)) return state.columns
  const executor = state.executor()
  const sources = [state.from, ...state.joins.map(({ source }) => source)]
  const selections: Selection[] = []
  for (const selection of state.columns.length > 0 ? state.columns : [{ expression: new Star() }]) {
    const { expression } = selection
    if (!(expression instanceof Star) || !state.distinct) {
      selections.push(selection)
      continue
    }
    for (const source of sources.filter(({ name }) => (expression.table ?? name) === name)) {
      const { columns } = await executor.resources.catalog.shape(executor, source)
      if (columns.size === 0) selections.push({ expression: new Star(source.name) })
      for (const name of columns.keys()) selections.push({ expression: new ColumnRef(source.name, name) })
    }
  }
  return selections.map((selection, index) =>
    selection.expression instanceof ColumnRef && selection.alias === undefined
      ? { ...selection, alias: `column_${index}` }
      : selection,
  )
}
