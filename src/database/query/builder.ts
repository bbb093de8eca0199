import { CorvelError, kindOf } from '../../support/index.js'
import { invalidQuery } from '../errors.js'
import { ColumnRef } from '../sql/column-ref.js'
import { bracketed, expressionOf, Sql, toExpression } from '../sql/sql.js'
import type { Expression } from '../sql/writer.js'
import { isValue } from '../values/value.js'
import type { Operand } from './predicates.js'
import type { Parts, QueryState } from './state.js'

/** The key under which a builder keeps its state. Only Corvel's own layers have it. */
export const stateOf: unique symbol = Symbol('state')

/**
 * The root of every builder: an immutable state, and the two things that a model's query does differently,
 * which are finding a column by its name and readying a value for it.
 */
export abstract class Builder<State extends QueryState> {
  readonly [stateOf]: State

  constructor(state: State) {
    this[stateOf] = state
  }

  /**
   * Applies `then` when the value is there, which is to say not `undefined`, `null`, `false` or `''`. Zero is there.
   *
   * @example
   * users.when(query.team, (q, team) => q.where('team_id', team))
   */
  when<Given>(
    value: Given,
    then: (query: this, value: Exclude<Given, undefined | null | false | ''>) => this,
    otherwise?: (query: this) => this,
  ): this {
    if (value === undefined || value === null || value === false || value === '') {
      return otherwise ? returnedQuery(this, otherwise(this), 'when()') : this
    }
    return returnedQuery(this, then(this, value as Exclude<Given, undefined | null | false | ''>), 'when()')
  }

  protected derive(change: Partial<Parts<QueryState>>): this {
    return this.withState(this[stateOf].with(change))
  }

  protected withState(state: State): this {
    return new (this.constructor as new (state: State) => this)(state)
  }

  protected columnNamed(name: string): ColumnRef {
    const column = ColumnRef.parse(name)
    const { qualifies, from } = this[stateOf]
    const isOwn = qualifies && (column.table === undefined || column.table === from.table)
    return isOwn ? new ColumnRef(from.name, column.name, column.path) : column
  }

  /** Readies a value to be compared with a column. */
  protected valueFor(_column: string, value: unknown): unknown {
    return value
  }

  /** A column, a fragment or a subquery, fit to stand beside an operator. */
  protected subject(column: unknown): Expression {
    if (column instanceof Sql && !(column.expression instanceof ColumnRef)) return bracketed(column.expression)
    return expressionOf(column) ?? this.columnNamed(column as string)
  }

  protected operand(method: string, column: unknown, value: unknown): Operand {
    if (value === undefined) {
      const name = typeof column === 'string' ? column : 'value'
      throw new CorvelError(
        'E_UNDEFINED_VALUE',
        `${method}('${name}', undefined) on "${this.#tableName}" has no value to compare. ` +
          `Pass null to match NULL, or use .when(${name}, …) for an optional filter.`,
      )
    }
    if (expressionOf(value)) return this.subject(value)
    const ready = typeof column === 'string' && value !== null ? this.valueFor(column, value) : value
    if (isValue(ready)) return ready
    return toExpression(
      ready,
      () => `The value in ${method}('${typeof column === 'string' ? column : '…'}') on "${this.#tableName}"`,
    )
  }

  get #tableName(): string {
    const { from } = this[stateOf]
    return from.table ?? from.name
  }
}

/** Checks what a callback gave back. Queries are immutable, so one that returns nothing has dropped its conditions. */
export function returnedQuery<Query extends Builder<QueryState>>(
  given: Query,
  returned: unknown,
  owner: string,
): Query {
  if (!(returned instanceof given.constructor)) {
    throw new CorvelError(
      'E_QUERY_NOT_RETURNED',
      `The callback of ${owner} returned ${kindOf(returned)}. Queries are immutable, so return the new one: (q) => q.where(…).`,
    )
  }
  const query = returned as Query
  if (query[stateOf].from.name !== given[stateOf].from.name) {
    throw invalidQuery(
      `The callback of ${owner} returned a query on another table. Build on the query that it is given.`,
    )
  }
  return query
}
