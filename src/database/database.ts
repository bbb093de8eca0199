import { facade } from '../container/index.js'
import { CorvelError, kindOf, listOf } from '../support/index.js'
import type { DriverName } from './config/settings.js'
import type { Result } from './drivers/driver.js'
import { invalidQuery } from './errors.js'
import { Executor, type Purpose, type StatementEvent, type TransactionOptions } from './execution/executor.js'
import type { Transaction } from './execution/transaction.js'
import type { AfterListener, BeforeListener, ListenedTable } from './query/listener-types.js'
import type { Operation } from './query/listeners.js'
import { Query } from './query/query.js'
import { toRows } from './query/rows.js'
import { parseSource } from './query/source-names.js'
import { QueryState } from './query/state.js'
import type { AnyTables, FieldsOf, RowOf, TableSource } from './query/types.js'
import { Schema } from './schema/schema.js'
import { Sql } from './sql/sql.js'
import type { Statement } from './sql/statement.js'
import type { Row } from './values/value.js'

/** The key under which a database keeps its executor. Only Corvel's own layers have it. */
export const executorOf: unique symbol = Symbol('executor')

/** The method that gives a database and those that were opened with it. */
export const familyOf: unique symbol = Symbol('family')

/** A database. Make one with `connect()`; in an app, use the `DB` facade or `inject(Database)`. */
export class Database<Tables = AnyTables> {
  readonly [executorOf]: Executor
  readonly schema: Schema
  /** The connections that were opened together, by name. */
  readonly #family: ReadonlyMap<string, Database>

  /** @private The app makes it. */
  constructor(executor: Executor, family: ReadonlyMap<string, Database>) {
    // A container makes any class that nothing is bound to, with no arguments.
    if (!(executor instanceof Executor)) {
      throw new CorvelError(
        'E_NO_DATABASE',
        'There is no database here. Give createApp() one, or open one with connect().',
      )
    }
    this[executorOf] = executor
    this.schema = new Schema(executor)
    this.#family = family
  }

  get driver(): DriverName {
    return this[executorOf].dialect.name
  }

  /** Whether a query made here would be part of a transaction. */
  get inTransaction(): boolean {
    return this[executorOf].transaction !== undefined
  }

  /** Another of the connections that were opened with this one. */
  connection<Others = AnyTables>(name: string): Database<Others> {
    const found = this.#family.get(name)
    if (found) return found as Database<Others>
    throw new CorvelError(
      'E_UNKNOWN_CONNECTION',
      `There is no connection "${name}". Use ${listOf(this.#family.keys(), 'or')}.`,
    )
  }

  /** Starts a query on `'users'`, `'users as u'`, `sql.table(name)`, or a subquery named with `.as()`. */
  table<const Source extends TableSource<Tables>>(
    source: Source,
  ): Query<Tables, FieldsOf<Tables, Source>, RowOf<Tables, Source>> {
    return new Query(QueryState.of(() => this[executorOf], parseSource(source)))
  }

  /** Runs raw SQL, and gives its rows. Listeners do not see it, and no prefix is added. */
  async select<Found = Row>(statement: Sql): Promise<Found[]> {
    return toRows(await this.#run('select', statement)) as Found[]
  }

  /** Runs raw SQL, and gives how many rows it wrote. */
  async execute(statement: Sql): Promise<number> {
    return (await this.#run('execute', statement)).affected
  }

  /**
   * Calls a listener before each such query on a table, or on any for `'*'`. Gives the function that removes it.
   * The listener returns the query, changed or not, or else an answer in its place.
   *
   * @example
   * db.before('select', 'users', (q) => q.where('status', '!=', 'banned'))
   */
  before<Kind extends Operation, Table extends ListenedTable<Tables>>(
    operation: Kind,
    table: Table,
    listener: BeforeListener<Tables, Kind, Table>,
  ): () => void {
    return this[executorOf].resources.listeners.add({ moment: 'before', operation, table, call: listener })
  }

  /** Calls a listener after each such query has succeeded. Gives the function that removes it. */
  after<Kind extends Operation, Table extends ListenedTable<Tables>>(
    operation: Kind,
    table: Table,
    listener: AfterListener<Tables, Kind, Table>,
  ): () => void {
    return this[executorOf].resources.listeners.add({ moment: 'after', operation, table, call: listener })
  }

  /** Calls an observer for every statement that is sent, raw or failed ones too. Gives the function that removes it. */
  onStatement(observer: (event: StatementEvent) => void): () => void {
    const { observers } = this[executorOf].resources
    observers.add(observer)
    return () => void observers.delete(observer)
  }

  /**
   * Commits when the callback returns, and rolls back when it throws. Every query inside it joins the transaction,
   * however deep. Inside another, it is a savepoint.
   */
  transaction<Outcome>(work: () => Outcome, options?: TransactionOptions): Promise<Awaited<Outcome>> {
    return this[executorOf].transact(work, options)
  }

  /** Opens a transaction that you end yourself. Only the queries made through it join it. */
  async begin(options: Pick<TransactionOptions, 'isolation'> = {}): Promise<ManualTransaction<Tables>> {
    const executor = this[executorOf]
    return new ManualTransaction(executor, await executor.begin(options), this.#family)
  }

  /** Runs a callback once the open transaction has been committed, and never if it is not. With none open, runs it now. */
  async afterCommit(callback: () => unknown): Promise<void> {
    const { transaction } = this[executorOf]
    if (transaction && !transaction.isSandbox) transaction.afterCommit(callback)
    else await callback()
  }

  /** Gives the statements that a callback would run, and runs none of them. Every select finds nothing. */
  pretend(work: () => unknown): Promise<Statement[]> {
    return this[executorOf].pretend(work)
  }

  /** Lets running queries finish, and closes this connection and all that were opened with it. */
  async close(): Promise<void> {
    const pools = this[familyOf]().flatMap((database) => database[executorOf].resources.topology.pools)
    await Promise.all(pools.map((pool) => pool.close()))
  }

  [familyOf](): Database[] {
    return [...this.#family.values()]
  }

  async #run(method: string, fragment: unknown): Promise<Result> {
    if (!(fragment instanceof Sql)) {
      throw invalidQuery(`${method}() takes sql\`…\`, not ${kindOf(fragment)}. For trusted text, use sql.raw(text).`)
    }
    const executor = this[executorOf]
    const writer = executor.writer({ listening: true })
    const statement = writer.finish(fragment.expression.write(writer))
    const purpose = purposeOf(method, statement.sql)
    try {
      return await executor.run(statement, purpose)
    } finally {
      if (purpose === 'schema') executor.schemaChanged()
    }
  }
}

/** A transaction that is ended by hand. With `await using`, one that is still open is rolled back. */
export class ManualTransaction<Tables = AnyTables> extends Database<Tables> {
  readonly #transaction: Transaction

  /** @private The app makes it. */
  constructor(executor: Executor, transaction: Transaction, family: ReadonlyMap<string, Database>) {
    super(new Executor(executor.resources, transaction), family)
    this.#transaction = transaction
  }

  /** Runs a callback in which every query joins this transaction, those of models too. */
  run<Outcome>(work: () => Outcome): Outcome {
    return this[executorOf].enter(this.#transaction, work)
  }

  commit(): Promise<void> {
    return this.#transaction.commit()
  }

  /** Does nothing once the transaction has ended, so it can stand in a `finally`. */
  rollback(): Promise<void> {
    return this.#transaction.rollback()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.rollback()
  }
}

/** The current app's default database. */
export const DB: Database = facade<Database>(Database)

function purposeOf(method: string, sql: string): Purpose {
  // The next statement may get another connection, and this one would go back to the pool with its transaction open.
  if (/^\s*(begin|start\s+transaction|commit|rollback|end)(\s+\w+)*\s*;?\s*$/i.test(sql)) {
    throw invalidQuery('Use transaction() or begin() to start and end a transaction.')
  }
  if (/^\s*(create|alter|drop|rename)\b/i.test(sql)) return 'schema'
  const mayWrite = /\b(insert|update|delete|merge|into|share|nextval|setval)\b/i.test(sql)
  return method === 'select' && /^[\s(]*(select|with)\b/i.test(sql) && !mayWrite ? 'read' : 'write'
}
