import { type Awaitable, getOrInsert } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import type { Resources } from '../execution/executor.js'
import { ColumnRef } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import { seal } from './predicates.js'
import { read, send } from './read.js'
import { compileSelect, declareSources } from './select-sql.js'
import { keepsRows, type QueryState, sliced } from './state.js'

// A key's condition takes a few forms, unless the key is so large that it is written out.
const MAX_FORMS = 8

/** For each query, its whole SQL by that of the condition, on the database where it last ran. */
const known = new WeakMap<QueryState, { readonly resources: Resources; readonly texts: Map<string, string> }>()

/** Reads the first row that meets a condition. Where that is the query's only one, the rest of the SQL is written once. */
export function readFirstWhere(state: QueryState, test: Expression): Awaitable<Result> {
  const narrowed = (): QueryState => sliced(seal(state, test), 0, 1)
  const executor = state.executor()
  const { resources } = executor
  let kept = known.get(state)
  if (!resources.listeners.isEmpty || !(kept || isFixed(state))) return read(narrowed())
  if (kept?.resources !== resources || kept.texts.size > MAX_FORMS) {
    kept = { resources, texts: new Map() }
    known.set(state, kept)
  }

  const writer = executor.writer()
  declareSources(writer, state)
  const sql = getOrInsert(kept.texts, test.write(writer), () => compileSelect(narrowed()).sql)
  return send(state, writer.finish(sql), executor)
}

/** Whether a query binds nothing, and has the same SQL whenever it is written. */
function isFixed(state: QueryState): boolean {
  const { shape, from, ctes, joins, sealed, where, orders, columns } = state
  return (
    shape !== undefined &&
    from.table !== undefined &&
    ctes.length + joins.length + sealed.length + where.length + orders.length === 0 &&
    keepsRows(state) &&
    columns.every(({ expression }) => expression instanceof ColumnRef)
  )
}
