import { AssertionError } from 'node:assert'
import { App } from '../app/index.js'
import { inject } from '../container/index.js'
import { type Database, DB, type Executor, executorOf, familyOf, type Statement } from '../database/index.js'

/** An app, in whose scope the callback then runs, or a database. */
type Target = App | Pick<Database, typeof executorOf>

/**
 * Runs a test in a transaction that is rolled back afterwards, on each connection. Inside it the code under test
 * behaves as if there were none: its `afterCommit` callbacks run, and a failed write spoils nothing.
 *
 * @example
 * it('signs up', () => rolledBack(app, async () => {}))
 */
export function rolledBack<Result>(target: Target, test: () => Result): Promise<Awaited<Result>> {
  return onEach(target, test, (executor, inner) => executor.sandbox(inner))
}

/** The statements that a callback sends, and no others. */
export async function queriesOf(target: Target, work: () => unknown): Promise<Statement[]> {
  const statements: Statement[] = []
  await onEach(target, work, (executor, inner) =>
    executor.intercept((statement, _, run) => {
      statements.push(statement)
      return run()
    }, inner),
  )
  return statements
}

/** Asserts how many statements a callback sends. A failure lists them. */
export async function assertQueryCount(target: Target, expected: number, work: () => unknown): Promise<void> {
  const statements = await queriesOf(target, work)
  if (statements.length === expected) return
  const message = [
    `Expected ${expected} queries, but ${statements.length} ran:`,
    ...statements.map(({ sql }) => `  ${sql}`),
  ].join('\n')
  throw new AssertionError({ message, actual: statements.length, expected })
}

async function onEach<Result>(
  target: Target,
  work: () => Result,
  wrap: (executor: Executor, inner: () => unknown) => unknown,
): Promise<Awaited<Result>> {
  if (target instanceof App)
    return inject.optional(App) === target ? onEach(DB, work, wrap) : target.run(() => onEach(DB, work, wrap))
  const executors = (target as Database)[familyOf]().map((each) => each[executorOf])
  return (await executors.reduce<() => unknown>(
    (inner, executor) => () => wrap(executor, inner),
    work,
  )()) as Awaited<Result>
}
