import { InvalidCursorError, type Position, type Seek } from '../../pagination/index.js'
import { codeOf } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import { invalidQuery } from '../errors.js'
import { Star } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import { formatInstant } from '../values/instant.js'
import { allOf, anyOf, compare, isNotNull, isNull, NEVER, seal } from './predicates.js'
import { read } from './read.js'
import { withoutLastColumns } from './rows.js'
import type { QueryState } from './state.js'
import type { SortKey, TotalOrder } from './total-order.js'

export interface Found {
  readonly result: Result
  /** Where each row stands, in the engine's own values: a Date would lose its microseconds. */
  readonly positions: readonly Position[]
}

/** Reads the rows that follow a position, by a condition rather than an offset. `until` is the last position to read. */
export async function seek(
  { state, keys: forwards }: TotalOrder,
  { from, backwards, limit }: Seek,
  until?: Position,
): Promise<Found> {
  if (from && from.length !== forwards.length) throw new InvalidCursorError()
  const keys = backwards ? forwards.map(reversed) : forwards
  const { nullsSortFirst } = state.executor().dialect
  const bounds = [
    ...(from ? [beyond(keys, from, nullsSortFirst)] : []),
    ...(until
      ? [
          anyOf([
            beyond(keys.map(reversed), until, nullsSortFirst),
            allOf(keys.map((key, index) => at(key, until[index]))),
          ]),
        ]
      : []),
  ]
  const columns = [
    ...(state.columns.length > 0 ? state.columns : [{ expression: new Star() }]),
    ...keys.map(({ expression }, index) => ({ expression, alias: `corvel_key_${index}` })),
  ]

  let result: Result
  try {
    result = await read(seal(state, ...bounds).with({ columns, orders: keys, limit }))
  } catch (error) {
    throw from && codeOf(error) === 'E_INVALID_VALUE' ? new InvalidCursorError(error) : error
  }
  if (result.rows.length === 0) return { result, positions: [] }
  if (result.columns.at(-1)?.name !== `corvel_key_${keys.length - 1}`) {
    throw invalidQuery('A select listener replaced the columns or the rows, and so took away what a cursor goes by.')
  }
  if (result.columns.slice(-keys.length).some(({ type }) => type === 'enum')) {
    throw invalidQuery(
      'MySQL sorts an ENUM by position but compares it as text. Sort by sql`status + 0` or sql`concat(status)`.',
    )
  }
  const positions = result.rows.map((row) => row.slice(-keys.length).map(positionValue))
  return { result: withoutLastColumns(result, keys.length), positions }
}

/** Names a query's sort, so that a cursor from another sort is refused. */
export function describeOrder(state: QueryState): string {
  const writer = state.executor().writer()
  const sorts = state.orders.map(
    ({ expression, direction, nulls }) => `${expression.write(writer)} ${direction} ${nulls}`,
  )
  return [state.from.name, ...sorts].join()
}

/** `a > 1 or (a = 1 and b > 2) or …`, with NULLs in their place. */
function beyond(keys: readonly SortKey[], position: Position, nullsSortFirst: boolean): Expression {
  const branches = keys.flatMap((key, index) => {
    const test = after(key, position[index] ?? null, nullsSortFirst)
    return test === NEVER
      ? []
      : [allOf([...keys.slice(0, index).map((tied, place) => at(tied, position[place])), test])]
  })
  // The bound on the first key alone says nothing new, but it is what lets the engine start inside an index.
  const [first, second] = keys
  const [start = null] = position
  if (!first || !second || first.nullable || start === null) return anyOf(branches)
  return allOf([compare(first.expression, first.direction === 'asc' ? '>=' : '<=', exactly(start)), anyOf(branches)])
}

function after(
  { expression, direction, nulls, nullable }: SortKey,
  value: Position[number],
  nullsSortFirst: boolean,
): Expression {
  const nullsLead = nulls ? nulls === 'first' : nullsSortFirst === (direction === 'asc')
  if (value === null) return nullsLead ? isNotNull(expression) : NEVER
  const further = compare(expression, direction === 'asc' ? '>' : '<', exactly(value))
  return nullable && !nullsLead ? anyOf([further, isNull(expression)]) : further
}

function at({ expression }: SortKey, value: Position[number] = null): Expression {
  return value === null ? isNull(expression) : compare(expression, '=', exactly(value))
}

/** The value came from the engine, so it goes back as it is. */
function exactly(value: Position[number]): Expression {
  return { write: (writer) => writer.bind(value) }
}

function reversed(key: SortKey): SortKey {
  const nulls = key.nulls && (key.nulls === 'first' ? 'last' : 'first')
  return { ...key, direction: key.direction === 'asc' ? 'desc' : 'asc', nulls }
}

/** Rows that a listener answered with are already decoded. */
function positionValue(raw: unknown): Position[number] {
  if (raw instanceof Date) return formatInstant(raw)
  return typeof raw === 'boolean' ? Number(raw) : (raw as Position[number])
}
