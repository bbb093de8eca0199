import { setImmediate as breathe } from 'node:timers/promises'
import type { Position } from '../../pagination/index.js'
import type { Result } from '../drivers/driver.js'
import { ColumnRef } from '../sql/column-ref.js'
import { seek } from './keyset.js'
import { readInBatches } from './read.js'
import { isWindowed, keepsRows, type QueryState } from './state.js'
import { shapeOf, totalOrder } from './total-order.js'

/**
 * Reads a query in pieces, visiting each row once whatever is done to the rows meanwhile.
 * In key order it walks the key, and holds no connection between pieces. In any other order a changed row
 * could move ahead of the walk, so it reads one snapshot through a cursor instead.
 */
export async function* chunks(state: QueryState, size: number): AsyncGenerator<Result> {
  if (!(await isInKeyOrder(state))) return yield* readInBatches(state, size)

  const order = await totalOrder(state)
  // Stopping at the row that is last now means that a callback which adds rows still comes to an end.
  const [last] = (await seek(order, { from: null, backwards: true, limit: 1 })).positions
  let from: Position | null = null
  while (last) {
    const { result, positions } = await seek(order, { from, backwards: false, limit: size }, last)
    if (positions.length > 0) yield result
    if (positions.length < size) return
    from = positions.at(-1) ?? null
    await breathe()
  }
}

async function isInKeyOrder(state: QueryState): Promise<boolean> {
  if (state.joins.length > 0 || !keepsRows(state) || isWindowed(state) || state.columns.some(({ isRaw }) => isRaw))
    return false
  const { primaryKey, columns } = await shapeOf(state)
  const isKey = (name: string): boolean =>
    primaryKey.includes(name) && !state.columns.some(({ alias }) => alias === name)
  return (
    // The parts of a composite key are foreign keys, which a callback may well change.
    primaryKey.length === 1 &&
    primaryKey.every((name) => columns.get(name)?.type !== 'enum') &&
    state.orders.every(({ expression }) => expression instanceof ColumnRef && isKey(expression.name))
  )
}
