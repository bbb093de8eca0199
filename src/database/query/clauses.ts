import { kindOf } from '../../support/index.js'
import type { Lock } from '../dialects/dialect.js'
import { invalidQuery } from '../errors.js'
import { ColumnRef, Star } from '../sql/column-ref.js'
import { Aliased, bracketed, expressionOf, isSubquery, Sql, type Subquery } from '../sql/sql.js'
import type { Expression } from '../sql/writer.js'
import { returnedQuery, stateOf } from './builder.js'
import { ClauseState, ConditionClause } from './condition-clause.js'
import { Conditions, queryText } from './conditions.js'
import { parseSource, splitAlias } from './source-names.js'
import type { Clause, Direction, JoinKind, Order, QueryState, Selection } from './state.js'
import type { ColumnPair, Condition, Reference } from './types.js'

export interface LockOptions {
  /** Leave out the rows that another transaction has locked. */
  readonly skipLocked?: boolean
  /** Throw `E_LOCK_TIMEOUT` at once rather than wait for them. */
  readonly noWait?: boolean
}

/** The clauses that shape a result without changing the type of its rows. */
export abstract class Clauses<Fields, State extends QueryState = QueryState> extends Conditions<Fields, State> {
  distinct(): this {
    return this.derive({ distinct: true })
  }

  groupBy(...columns: (Reference<Fields> | Sql)[]): this {
    return this.derive({ groups: [...this[stateOf].groups, ...columns.map((column) => this.#term(column))] })
  }

  /** A condition on groups. It takes what `where` takes, and the names given in `select`. */
  having<Name extends Reference<Fields>>(...condition: Condition<ConditionClause<Fields>, Fields, Name>): this {
    return this.derive({ having: this.#clause(this[stateOf].having, true).where(...condition)[stateOf].where })
  }

  orHaving<Name extends Reference<Fields>>(...condition: Condition<ConditionClause<Fields>, Fields, Name>): this {
    return this.derive({ having: this.#clause(this[stateOf].having, true).orWhere(...condition)[stateOf].where })
  }

  /** Adds a sort. Without `nulls`, NULL is the least value on SQLite and MySQL, and the greatest on PostgreSQL. */
  orderBy(
    column: Reference<Fields> | Sql | Subquery,
    direction?: Direction,
    options?: { nulls: 'first' | 'last' },
  ): this {
    const nulls = options?.nulls
    const way = typeof direction === 'string' ? direction.toLowerCase() : direction
    if (way !== undefined && way !== 'asc' && way !== 'desc') throw invalidQuery('A sort direction is "asc" or "desc".')
    if (nulls !== undefined && nulls !== 'first' && nulls !== 'last') throw invalidQuery('nulls is "first" or "last".')

    const term = this[stateOf].columns.find(({ alias }) => alias === column)?.path ?? this.#term(column)
    // JSON has no order that the engines agree on: numbers are sorted as numbers, and the rest as text.
    const terms = term instanceof ColumnRef && term.path ? [term.reading('number'), term.reading('text')] : [term]
    const isWhole = column instanceof Sql && !(term instanceof ColumnRef) && !way && !nulls
    const orders = terms.map(
      (expression): Order => ({ expression, direction: isWhole ? undefined : (way ?? 'asc'), nulls }),
    )
    return this.derive({ orders: [...this[stateOf].orders, ...orders] })
  }

  /** Drops every sort so far. */
  unordered(): this {
    return this.derive({ orders: [] })
  }

  limit(count: number): this {
    return this.derive({ limit: wholeNumber('limit', count, 0) })
  }

  offset(count: number): this {
    return this.derive({ offset: wholeNumber('offset', count, 0) })
  }

  /** Locks the rows against other writers until the transaction ends. */
  forUpdate(options: LockOptions = {}): this {
    return this.derive({ lock: { strength: 'update', wait: lockWait(options) } })
  }

  /** Locks the rows against change until the transaction ends. Others may lock them for sharing too. */
  forShare(options: LockOptions = {}): this {
    return this.derive({ lock: { strength: 'share', wait: lockWait(options) } })
  }

  /** Reads from the primary, though there are replicas. */
  fromPrimary(): this {
    return this.derive({ fromPrimary: true })
  }

  /** Names a query, so that this one can use it as a table. */
  withCte(name: string, query: Subquery | Sql): this {
    return this.derive({ ctes: [...this[stateOf].ctes, { name, query: queryText(query), recursive: false }] })
  }

  /** Names a union whose second part reads from that very name. */
  withRecursiveCte(name: string, query: Subquery | Sql): this {
    return this.derive({ ctes: [...this[stateOf].ctes, { name, query: queryText(query), recursive: true }] })
  }

  /** Keeps `before` and `after` listeners away from this query and from all that is inside it. */
  withoutListeners(): this {
    return this.derive({ muted: 'all' })
  }

  protected addJoin(kind: JoinKind, table: unknown, condition: readonly unknown[]): this {
    const source = parseSource(table)
    const { joins } = this[stateOf]
    if (kind === 'cross') return this.derive({ joins: [...joins, { kind, source, on: [] }] })
    const clause = this.#clause([], false)
    const [build] = condition
    const built =
      typeof build === 'function'
        ? returnedQuery(clause, build(clause), 'join()')
        : clause.on(...(condition as ColumnPair<Fields>))
    const on = built[stateOf].where
    if (on.length === 0)
      throw invalidQuery(`The join of "${source.name}" has no condition. Use crossJoin() for every pair.`)
    return this.derive({ joins: [...joins, { kind, source, on }] })
  }

  protected selection(pick: unknown): Selection {
    if (pick instanceof Aliased) return { expression: pick.expression, alias: pick.alias, isRaw: !pick.isQuery }
    if (pick instanceof Sql) return { expression: pick.expression, isRaw: !(pick.expression instanceof ColumnRef) }
    if (isSubquery(pick)) throw invalidQuery("A subquery in select() needs a name: query.as('name').")
    if (typeof pick !== 'string')
      throw invalidQuery(`select() takes names and fragments one by one, not ${kindOf(pick)}.`)
    if (pick === '*') return { expression: new Star() }
    if (pick.endsWith('.*')) return { expression: new Star(pick.slice(0, -2)) }

    const [name, alias] = splitAlias(pick)
    const column = this.columnNamed(name)
    if (!column.path) return { expression: column, alias }
    return { expression: column.reading('json'), alias: alias ?? String(column.path.at(-1)), path: column }
  }

  /** A name given in `select`, or else a column, a fragment or a subquery. */
  #term(column: unknown): Expression {
    const isAlias = this[stateOf].columns.some(({ alias }) => alias !== undefined && alias === column)
    return isAlias
      ? new ColumnRef(undefined, column as string)
      : (expressionOf(column) ?? this.columnNamed(column as string))
  }

  #clause(clauses: readonly Clause[], seesAliases: boolean): ConditionClause<Fields> {
    // PostgreSQL does not know the names from `select` in `having`, so each is replaced by what it names.
    const selected = (name: unknown): Selection | undefined =>
      seesAliases ? this[stateOf].columns.find(({ alias }) => alias !== undefined && alias === name) : undefined
    const owner: ClauseState['owner'] = {
      subjectOf: (column) => {
        const named = selected(column)
        return named ? bracketed(named.expression) : this.subject(column)
      },
      valueFor: (column, value) => (selected(column) ? value : this.valueFor(column, value)),
    }
    return new ConditionClause(new ClauseState({ ...this[stateOf], where: clauses, owner }))
  }
}

export function wholeNumber(name: string, count: unknown, least: number): number {
  if (typeof count === 'number' && Number.isSafeInteger(count) && count >= least) return count
  throw invalidQuery(
    `${name}() takes a whole number, ${least} or more, not ${typeof count === 'number' ? count : kindOf(count)}.`,
  )
}

function lockWait({ skipLocked, noWait }: LockOptions): Lock['wait'] {
  if (skipLocked && noWait) throw invalidQuery('A lock takes skipLocked or noWait, not both.')
  return skipLocked ? ' skip locked' : noWait ? ' nowait' : ''
}
