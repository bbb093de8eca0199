import type { Result } from '../drivers/driver.js'
import type { Statement } from '../sql/statement.js'
import type { Row } from '../values/value.js'
import { withClashingColumns, writableTable } from './assignments.js'
import type { Operation } from './listeners.js'
import type { QueryState } from './state.js'

/** The statements of one write, and how to read what they gave. */
export interface WritePlan<Outcome> {
  readonly statements: readonly Statement[]
  outcome(results: readonly Result[]): Outcome
}

export interface Write<Outcome> {
  readonly operation: Operation
  readonly values: readonly Row[]
  plan(state: QueryState): Promise<WritePlan<Outcome>>
  /** The outcome that a listener's answer stands for, where it is not the answer itself. */
  fromAnswer?(answer: unknown): Outcome
}

/** Runs a write with its listeners. A write that takes several statements is still all or nothing. */
export async function runWrite<Outcome>(given: QueryState, write: Write<Outcome>): Promise<Outcome> {
  writableTable(given)
  const executor = given.executor()
  const { listeners } = executor.resources
  const isListened = listeners.hasAny(write.operation, given)
  const { state, answer } = isListened
    ? await listeners.before(write.operation, given, write.values)
    : { state: given, answer: undefined }
  if (answer !== undefined) return write.fromAnswer ? write.fromAnswer(answer) : (answer as Outcome)

  const { statements, outcome } = await write.plan(state)
  const send = async (): Promise<Result[]> => {
    const results: Result[] = []
    for (const statement of statements) results.push(await executor.run(statement, 'write'))
    return results
  }
  const start = performance.now()
  let results: Result[]
  try {
    results = await (statements.length > 1 ? executor.transact(send) : send())
  } catch (error) {
    throw await withClashingColumns(state, error)
  }
  const result = outcome(results)
  if (isListened) await listeners.after(write.operation, state, { result, statements, ms: performance.now() - start })
  return result
}

export function totalAffected(results: readonly Result[]): number {
  return results.reduce((total, { affected }) => total + affected, 0)
}
