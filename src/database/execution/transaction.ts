import { type Awaitable, andThen, CorvelError, messageOf, runAll } from '../../support/index.js'
import { type Connection, plain } from '../drivers/driver.js'
import { ConnectionError, DatabaseError, DeadlockError } from '../errors.js'
import type { Lender, Pool } from './pool.js'
import { type Patience, Semaphore } from './semaphore.js'

export interface TransactionPlan {
  readonly begin: readonly string[]
  /** Commands that put the connection back as it was, once the transaction is over. */
  readonly restore: readonly string[]
  readonly errorAborts: boolean
  readonly timeoutMs: number
}

/** What an outermost transaction and the savepoints inside it have in common. */
interface Session {
  readonly plan: TransactionPlan
  readonly pool: Pool
  readonly connection: Connection
  /** Held for the length of one command. */
  readonly wire: Semaphore
  /** The error after which the engine keeps nothing of the transaction, savepoints or not. */
  fatal?: DatabaseError
}

/** One level of a transaction. It lends its connection to one statement, or one nested level, at a time. */
export class Transaction implements Lender {
  readonly parent: Transaction | undefined
  /** It is a test's, and will be rolled back. The levels directly inside it count as outermost. */
  isSandbox = false
  readonly #session: Session
  readonly #savepoint: string
  readonly #depth: number
  /** Held by a statement while it runs, and by a nested level until it ends. */
  readonly #turn = new Semaphore(1)
  readonly #afterCommit: (() => unknown)[] = []
  readonly #afterRollback: (() => void)[] = []
  #state: 'open' | 'committing' | 'committed' | 'rolled back' = 'open'
  #hasNested = false
  #failure: DatabaseError | undefined

  private constructor(session: Session, parent?: Transaction) {
    this.parent = parent
    this.#session = session
    this.#depth = parent ? parent.#depth + 1 : 0
    this.#savepoint = `corvel_${this.#depth}`
  }

  static async begin(pool: Pool, plan: TransactionPlan): Promise<Transaction> {
    const transaction = new Transaction({ plan, pool, connection: await pool.acquire(), wire: new Semaphore(1) })
    return transaction.#start(plan.begin)
  }

  get isOpen(): boolean {
    return this.#state === 'open' && !this.isUndone
  }

  /** Whether this level, or one around it, was rolled back. */
  get isUndone(): boolean {
    return this.#state === 'rolled back' || this.parent?.isUndone === true
  }

  /** Whether nothing can roll this level back any more. */
  get isDurable(): boolean {
    return this.#state === 'committed' && this.parent?.isDurable !== false
  }

  /** Opens a savepoint. Levels that are asked for together take turns, since savepoints cannot overlap. */
  async nest(): Promise<Transaction> {
    this.#assertOpen()
    await this.#turn.acquire(this.#patience())
    this.#hasNested = true
    const nested = new Transaction(this.#session, this)
    return nested.#start([`savepoint ${nested.#savepoint}`])
  }

  acquire(): Awaitable<Connection> {
    this.#assertOpen()
    return andThen(this.#turn.acquire(this.#patience()), () =>
      andThen(this.#session.wire.acquire(), () => {
        const obstacle = this.#obstacle()
        if (!obstacle) return this.#session.connection
        this.release()
        throw obstacle
      }),
    )
  }

  release(): void {
    this.#session.wire.release()
    this.#turn.release()
  }

  /** Takes note of a statement that failed at this level. */
  failed(error: unknown): void {
    if (!(error instanceof DatabaseError)) return
    const session = this.#session
    if (
      error instanceof DeadlockError ||
      error instanceof ConnectionError ||
      session.connection.inTransaction === false
    ) {
      session.fatal ??= error
    } else if (session.plan.errorAborts) {
      this.#failure ??= error
    }
  }

  /** The error that killed the whole transaction, if one did. */
  get fatal(): DatabaseError | undefined {
    return this.#session.fatal
  }

  afterCommit(callback: () => unknown): void {
    this.#assertOpen()
    this.#afterCommit.push(callback)
  }

  afterRollback(callback: () => void): void {
    this.#afterRollback.push(callback)
  }

  async commit(): Promise<void> {
    if (this.#state !== 'open') throw ended()
    this.#state = 'committing'
    try {
      await this.#turn.acquire(this.#patience())
      await this.#send([this.parent ? `release savepoint ${this.#savepoint}` : 'commit'])
    } catch (error) {
      await this.#undo()
      throw error
    }
    this.#state = 'committed'
    await this.#finish()

    if (this.parent) for (const callback of this.#afterRollback) this.parent.#afterRollback.push(callback)
    if (this.parent && !this.parent.isSandbox) {
      for (const callback of this.#afterCommit) this.parent.#afterCommit.push(callback)
      return
    }
    await runAll(this.#afterCommit).catch((cause) => {
      const message = `The transaction was committed, but an afterCommit callback failed: ${messageOf(cause)}`
      throw new CorvelError('E_AFTER_COMMIT', message, { cause })
    })
  }

  /** Does nothing once the transaction has ended, and never throws: the error that led here is the one to keep. */
  async rollback(): Promise<void> {
    if (this.#state === 'open') await this.#undo()
  }

  async #start(commands: readonly string[]): Promise<this> {
    try {
      await this.#send(commands)
      return this
    } catch (error) {
      this.#state = 'rolled back'
      await this.#finish()
      throw error
    }
  }

  async #send(commands: readonly string[]): Promise<void> {
    const { wire, connection } = this.#session
    await wire.acquire()
    try {
      const obstacle = this.#obstacle() ?? (this.parent ? this.parent.#obstacle() : undefined)
      if (obstacle) throw obstacle
      for (const command of commands) await connection.run(plain(command))
    } catch (error) {
      if (error instanceof DatabaseError) this.failed(error)
      throw error
    } finally {
      wire.release()
    }
  }

  async #undo(): Promise<void> {
    const session = this.#session
    const { wire, connection, pool } = session
    this.#state = 'rolled back'
    await wire.acquire()
    try {
      if (!this.parent) {
        if (connection.inTransaction !== false && !connection.broken) await connection.run(plain('rollback'))
      } else if (!session.fatal && !this.parent.isUndone) {
        await connection.run(plain(`rollback to savepoint ${this.#savepoint}`))
        await connection.run(plain(`release savepoint ${this.#savepoint}`))
      }
    } catch (error) {
      if (this.parent) session.fatal ??= error as DatabaseError
      else await pool.discard(connection)
    } finally {
      wire.release()
    }
    for (const callback of this.#afterRollback) callback()
    await this.#finish()
  }

  async #finish(): Promise<void> {
    if (this.parent) {
      this.parent.#hasNested = false
      this.parent.#turn.release()
      return
    }
    const { plan, pool, connection } = this.#session
    try {
      for (const command of plan.restore) await connection.run(plain(command))
    } catch {
      await pool.discard(connection)
    }
    pool.release(connection)
  }

  /** Why no more can be done at this level, if anything. */
  #obstacle(): Error | undefined {
    if (this.isUndone) return ended()
    if (this.#session.fatal || !this.#failure) return this.#session.fatal
    return new CorvelError(
      'E_TRANSACTION_ABORTED',
      `A statement failed, and PostgreSQL allows nothing more in its transaction: ${this.#failure.message} ` +
        'To catch an error and go on, put the statement in a nested transaction().',
      { cause: this.#failure },
    )
  }

  #assertOpen(): void {
    if (!this.isOpen) throw ended()
  }

  /** A statement always ends, but a nested level may be waiting for the very statement that waits for it. */
  #patience(): Patience | undefined {
    if (!this.#hasNested) return undefined
    const { timeoutMs } = this.#session.plan
    const message = `Waited ${timeoutMs} ms for a nested transaction to end. Await it before going on.`
    return { timeoutMs, error: () => new DatabaseError('E_POOL_TIMEOUT', message, { status: 503 }) }
  }
}

function ended(): CorvelError {
  return new CorvelError(
    'E_TRANSACTION_ENDED',
    'The transaction that this belongs to has ended. Await every query inside it, or use afterCommit() for later work.',
  )
}
