import { setTimeout as sleep } from 'node:timers/promises'
import { Ambient, type Awaitable, andFinally, andThen, CorvelError, listOf, orElse } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import type { Dialect, Isolation } from '../dialects/dialect.js'
import { type Connection, NO_RESULT, type Result } from '../drivers/driver.js'
import type { Engine } from '../engines.js'
import { ConnectionError, DeadlockError } from '../errors.js'
import type { Listeners } from '../query/listeners.js'
import type { Catalog } from '../schema/catalog.js'
import type { Statement } from '../sql/statement.js'
import { Writer, type WriterOptions } from '../sql/writer.js'
import type { Lender, Pool } from './pool.js'
import type { Topology } from './topology.js'
import { Transaction } from './transaction.js'

/**
 * What a statement is for. A `read` may go to a replica, and a `primary read` may not.
 * A `catalog` statement is Corvel's own look at the schema, which nothing observes or intercepts.
 */
export type Purpose = 'read' | 'primary read' | 'write' | 'schema' | 'catalog'

export interface TransactionOptions {
  /** Default: the engine's own. SQLite is always serialisable. */
  readonly isolation?: Isolation
  /** How many more times to run the callback after a deadlock. Default 0. Only the outermost transaction retries. */
  readonly retries?: number
}

/** Commands to run on a transaction's connection before it begins and after it ends. */
export interface Bracket {
  readonly before: readonly string[]
  readonly after: readonly string[]
}

export interface StatementEvent {
  readonly statement: Statement
  readonly ms: number
}

/** Stands between a database and its statements for the length of a callback. */
export type Interceptor = (statement: Statement, purpose: Purpose, run: () => Awaitable<Result>) => Awaitable<Result>

/** The state of one database, which all of its executors share. */
export interface Resources {
  readonly engine: Engine
  readonly settings: Settings
  readonly topology: Topology
  readonly catalog: Catalog
  readonly listeners: Listeners
  readonly observers: Set<(event: StatementEvent) => void>
}

const ISOLATIONS: readonly Isolation[] = ['read uncommitted', 'read committed', 'repeatable read', 'serializable']
const transactions = new Ambient<ReadonlyMap<Resources, Transaction>>()
const pretended = new Ambient<Resources>()
const interceptors = new Ambient<ReadonlyMap<Resources, Interceptor>>()

/** Sends statements to the right connection: the open transaction's, a replica's or the primary's. */
export class Executor {
  readonly resources: Resources
  readonly dialect: Dialect
  readonly #pinned: Transaction | undefined

  /** An executor that is `pinned` uses that transaction wherever it is called from. */
  constructor(resources: Resources, pinned?: Transaction) {
    this.resources = resources
    this.dialect = resources.engine.dialect
    this.#pinned = pinned
  }

  get transaction(): Transaction | undefined {
    const ambient = transactions.get()?.get(this.resources)
    if (!this.#pinned) return ambient
    for (let level = ambient; level; level = level.parent) if (level === this.#pinned) return ambient
    return this.#pinned
  }

  get isPretending(): boolean {
    return pretended.get() === this.resources
  }

  writer({ inline, listening }: Pick<WriterOptions, 'inline' | 'listening'> = {}): Writer {
    const { settings, catalog, listeners } = this.resources
    return new Writer({
      dialect: this.dialect,
      prefix: settings.prefix,
      schema: settings.schema,
      peek: catalog.peek,
      inline,
      listening: listening && !listeners.isEmpty,
    })
  }

  /** Writes a statement. If that turns out to depend on tables that are not known yet, reads them and writes it again. */
  compile(listening: boolean, write: (writer: Writer) => string): Awaitable<Statement> {
    const writer = this.writer({ listening })
    const statement = writer.finish(write(writer))
    return writer.unknownTables.length === 0 ? statement : this.#compileAgain(writer, write)
  }

  run(statement: Statement, purpose: Purpose): Awaitable<Result> {
    return this.announce(statement, purpose, () => this.#route(statement, purpose))
  }

  /** Calls `send` unless an interceptor answers instead, and then tells the observers, whether or not it failed. */
  announce(statement: Statement, purpose: Purpose, send: () => Awaitable<Result>): Awaitable<Result> {
    if (purpose === 'catalog') return send()
    const { observers } = this.resources
    const observed = (): Awaitable<Result> => {
      if (observers.size === 0) return send()
      const start = performance.now()
      return andFinally(send, () => {
        for (const observer of observers) observer({ statement, ms: performance.now() - start })
      })
    }
    const intercept = interceptors.get()?.get(this.resources)
    return intercept ? intercept(statement, purpose, observed) : observed()
  }

  poolFor(purpose: Purpose): Pool {
    const { topology } = this.resources
    return purpose === 'read' ? topology.forReading() : topology.primary
  }

  /** Runs a callback in a transaction, or in a savepoint if one is open. */
  async transact<Outcome>(
    work: () => Outcome,
    options: TransactionOptions = {},
    bracket?: Bracket,
  ): Promise<Awaited<Outcome>> {
    for (let attempt = 0; ; attempt++) {
      const transaction = await this.begin(options, bracket)
      try {
        const outcome = await this.enter(transaction, work)
        await transaction.commit()
        return outcome
      } catch (thrown) {
        await transaction.rollback()
        const error = transaction.fatal ?? thrown
        const mayRetry = transaction.fatal instanceof DeadlockError && !transaction.parent
        if (!mayRetry || attempt >= (options.retries ?? 0)) throw error
      }
      // A random pause, so that the same two transactions do not meet again.
      await sleep(Math.random() * Math.min(10 * 2 ** attempt, 500))
    }
  }

  async begin({ isolation }: TransactionOptions, bracket?: Bracket): Promise<Transaction> {
    if (isolation !== undefined && !ISOLATIONS.includes(isolation)) {
      throw new CorvelError('E_INVALID_ISOLATION', `The isolation level must be ${listOf(ISOLATIONS, 'or')}.`)
    }
    const outer = this.transaction
    if (outer && isolation && !outer.isSandbox) {
      throw new CorvelError('E_INVALID_ISOLATION', 'Only the outermost transaction can set the isolation level.')
    }
    if (outer) return outer.nest()

    const { settings, topology } = this.resources
    return this.#withSecondChance(topology.primary, (pool) =>
      Transaction.begin(pool, {
        begin: [...(bracket?.before ?? []), ...this.dialect.begin(isolation, settings.readOnly ?? false)],
        restore: bracket?.after ?? [],
        errorAborts: this.dialect.errorAbortsTransaction,
        timeoutMs: settings.pool.timeoutMs,
      }),
    )
  }

  /** Runs a callback with the given transaction as the ambient one. */
  enter<Outcome>(transaction: Transaction | undefined, work: () => Outcome): Outcome {
    if (!transaction) return work()
    return transactions.run(new Map(transactions.get()).set(this.resources, transaction), work)
  }

  /** Runs a callback with an interceptor in front of any that is already there. */
  intercept<Outcome>(inner: Interceptor, work: () => Outcome): Outcome {
    const outer = interceptors.get()?.get(this.resources)
    const both: Interceptor = (statement, purpose, run) =>
      inner(statement, purpose, outer ? () => outer(statement, purpose, run) : run)
    return interceptors.run(new Map(interceptors.get()).set(this.resources, both), work)
  }

  /** Runs a callback in a transaction that is always rolled back, and that the code inside cannot tell from none. */
  async sandbox<Outcome>(work: () => Outcome): Promise<Awaited<Outcome>> {
    const sandbox = Object.assign(await this.begin({}), { isSandbox: true })
    const shield: Interceptor = (_statement, purpose, run) =>
      this.dialect.errorAbortsTransaction &&
      this.transaction === sandbox &&
      (purpose === 'write' || purpose === 'schema')
        ? this.transact(run)
        : run()
    try {
      return await this.enter(sandbox, () => this.intercept(shield, work))
    } finally {
      await sandbox.rollback()
    }
  }

  async pretend(work: () => unknown): Promise<Statement[]> {
    const statements: Statement[] = []
    const collect: Interceptor = (statement) => {
      statements.push(statement)
      return NO_RESULT
    }
    await pretended.run(this.resources, () => this.intercept(collect, work))
    return statements
  }

  /** Forgets what is known of the schema: now, and again when the open transaction ends. */
  schemaChanged(): void {
    const forget = (): void => {
      this.resources.catalog.clear()
      for (const pool of this.resources.topology.pools) pool.forgetStatements()
    }
    forget()
    const { transaction } = this
    if (!transaction?.isOpen) return
    transaction.afterCommit(forget)
    transaction.afterRollback(forget)
  }

  async #compileAgain({ unknownTables, listening }: Writer, write: (writer: Writer) => string): Promise<Statement> {
    for (const source of new Set(unknownTables)) await this.resources.catalog.shape(this, source)
    const writer = this.writer({ listening })
    return writer.finish(write(writer))
  }

  #route(statement: Statement, purpose: Purpose): Awaitable<Result> {
    const isWrite = purpose === 'write' || purpose === 'schema'
    if (isWrite) this.resources.topology.noteWrite()
    const send = (lender: Lender): Awaitable<Result> => borrow(lender, (connection) => connection.run(statement))
    const { transaction } = this
    if (transaction) return send(transaction)
    // A write is never sent twice: the server may have applied it before the connection broke.
    return isWrite ? send(this.resources.topology.primary) : this.#withSecondChance(this.poolFor(purpose), send)
  }

  /** Tries once more, on a new connection to the primary, if the first connection turns out to be dead. */
  #withSecondChance<Outcome>(pool: Pool, work: (pool: Pool) => Awaitable<Outcome>): Awaitable<Outcome> {
    const { primary } = this.resources.topology
    return orElse(
      () => work(pool),
      (error) => {
        // An error with no statement is a failure to connect, and the same server would only refuse again.
        if (!(error instanceof ConnectionError) || (pool === primary && error.sql === undefined)) throw error
        pool.discardIdle()
        return work(primary)
      },
    )
  }
}

/** Uses a lender's connection for one command. A transaction learns of a failure before its next statement starts. */
export function borrow<Outcome>(
  lender: Lender,
  use: (connection: Connection) => Awaitable<Outcome>,
): Awaitable<Outcome> {
  return andThen(lender.acquire(), (connection) =>
    andFinally(
      () => use(connection),
      (error) => {
        if (lender instanceof Transaction) lender.failed(error)
        lender.release(connection)
      },
    ),
  )
}
