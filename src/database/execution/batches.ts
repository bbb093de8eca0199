import { setImmediate as breathe } from 'node:timers/promises'
import { type Cursor, NO_RESULT, type Result } from '../drivers/driver.js'
import type { Statement } from '../sql/statement.js'
import { borrow, type Executor, type Purpose } from './executor.js'
import type { Lender } from './pool.js'

/** Reads a statement's rows through a cursor, `size` at a time. Between two batches, other queries can run. */
export async function* batches(
  executor: Executor,
  statement: Statement,
  purpose: Purpose,
  size: number,
): AsyncGenerator<Result> {
  const { transaction } = executor
  const pool = executor.poolFor(purpose)
  // A cursor lives on one connection, so in a pool of several it keeps that connection until it is closed.
  const kept = transaction || executor.resources.engine.driver.singleConnection ? undefined : await pool.acquire()
  const lender: Lender = transaction ?? (kept ? { acquire: () => kept, release: () => {} } : pool)

  let cursor: Cursor | undefined
  try {
    await executor.announce(statement, purpose, async () => {
      cursor = await borrow(lender, (connection) => connection.openCursor(statement, transaction !== undefined))
      return NO_RESULT
    })
    const opened = cursor
    while (opened) {
      const batch = await borrow(lender, () => opened.read(size))
      const isLast = batch.rows.length < size
      if (batch.rows.length > 0) yield batch
      if (isLast) return
      // SQLite never waits for a socket, so a long read would otherwise starve every other request.
      await breathe()
    }
  } finally {
    try {
      await borrow(lender, () => cursor?.close())
    } catch {
      // The cursor went with its transaction or its connection, and whatever ended those has been reported.
      if (kept) await pool.discard(kept)
    }
    if (kept) pool.release(kept)
  }
}
