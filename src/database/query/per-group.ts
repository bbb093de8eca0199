import type { Awaitable } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import { invalidQuery } from '../errors.js'
import { ColumnRef } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import { compare, seal } from './predicates.js'
import { read } from './read.js'
import { withoutLastColumns } from './rows.js'
import { around, writeOrder } from './select-sql.js'
import { isWindowed, type QueryState } from './state.js'
import { unaliased } from './total-order.js'

const RANK = new ColumnRef(undefined, 'corvel_rank')

/** Runs a select whose limit and offset count for each value of `groupedBy`, rather than for the whole. */
export function readPerGroup(state: QueryState, groupedBy: Expression): Awaitable<Result> {
  return isWindowed(state) ? readRanked(state, groupedBy) : read(state)
}

async function readRanked(state: QueryState, groupedBy: Expression): Promise<Result> {
  if (state.distinct) throw invalidQuery('A limit for each parent cannot be combined with distinct(). Use groupBy().')
  const result = await read(state, { query: (heard) => ranked(heard, groupedBy), fromAnswer: (rows) => [...rows] })
  return result.columns.at(-1)?.name === RANK.name ? withoutLastColumns(result, 1) : result
}

function ranked(state: QueryState, groupedBy: Expression): QueryState {
  const { limit, offset = 0 } = state
  const orders = state.orders.map((order) => ({ ...order, expression: unaliased(state, order.expression) }))
  const rank: Expression = {
    write(writer) {
      const partition = `partition by ${groupedBy.write(writer)}`
      const sorts = orders.map((order) => writeOrder(writer, order)).join(', ')
      return `row_number() over (${partition}${sorts && ` order by ${sorts}`})`
    },
  }
  const columns = [...state.columns, { expression: rank, alias: RANK.name }]
  const outer = around(state.with({ columns, orders: [], limit: undefined, offset: undefined }), 'ranked')
  const bounds = [compare(RANK, '>', offset), ...(limit === undefined ? [] : [compare(RANK, '<=', offset + limit)])]
  return seal(outer, ...bounds).with({ orders: [{ expression: RANK, direction: 'asc' }] })
}
