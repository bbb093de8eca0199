import type { Awaitable } from '../../support/index.js'
import { andThen } from '../../support/index.js'
import type { Result } from '../drivers/driver.js'
import { batches } from '../execution/batches.js'
import type { Executor, Purpose } from '../execution/executor.js'
import type { Statement } from '../sql/statement.js'
import type { Row } from '../values/value.js'
import { fromRows, toRows, withJsonColumns } from './rows.js'
import { prepareSelect } from './select-sql.js'
import type { QueryState } from './state.js'

/** Turns a query into one that sums it up, such as its count. */
export interface Summary {
  query(state: QueryState): QueryState
  /** The same result, from the rows that a listener answered with. */
  fromAnswer(rows: readonly Row[]): Row[]
}

/** Runs a select, with its listeners. */
export function read(state: QueryState, summary?: Summary): Awaitable<Result> {
  const executor = state.executor()
  if (executor.resources.listeners.hasAny('select', state)) return readWithListeners(state, summary)
  const final = summary ? summary.query(state) : state
  return andThen(prepareSelect(final, executor), (statement) => send(final, statement, executor))
}

/** Runs a select through a cursor. The `after` listeners are called for each batch. */
export async function* readInBatches(given: QueryState, size: number): AsyncGenerator<Result> {
  const executor = given.executor()
  const { listeners } = executor.resources
  const { state, answer } = await listeners.before('select', given)
  if (Array.isArray(answer)) {
    for (let start = 0; start < answer.length; start += size) yield fromRows(answer.slice(start, start + size))
    return
  }
  const statement = await prepareSelect(state)
  let start = performance.now()
  for await (const batch of batches(executor, statement, purposeOf(state), size)) {
    const result = withJsonColumns(batch, state.columns)
    await tellListeners(state, statement, result, start)
    yield result
    start = performance.now()
  }
}

async function readWithListeners(given: QueryState, summary: Summary | undefined): Promise<Result> {
  const { state, answer } = await given.executor().resources.listeners.before('select', given)
  if (Array.isArray(answer)) return fromRows(summary ? summary.fromAnswer(answer) : answer)

  const final = summary ? summary.query(state) : state
  const statement = await prepareSelect(final)
  const start = performance.now()
  const result = await send(final, statement)
  await tellListeners(final, statement, result, start, state)
  return result
}

async function tellListeners(
  state: QueryState,
  statement: Statement,
  result: Result,
  start: number,
  subject = state,
): Promise<void> {
  const { listeners } = state.executor().resources
  if (!listeners.has('after', 'select', subject.from.table, subject.muted)) return
  const ms = performance.now() - start
  await listeners.after('select', state, { result: toRows(result), statements: [statement], ms }, subject.from.table)
}

export function send(
  state: QueryState,
  statement: Statement,
  executor: Executor = state.executor(),
): Awaitable<Result> {
  return andThen(executor.run(statement, purposeOf(state)), (result) => withJsonColumns(result, state.columns))
}

function purposeOf({ lock, fromPrimary }: QueryState): Purpose {
  return lock || fromPrimary ? 'primary read' : 'read'
}
