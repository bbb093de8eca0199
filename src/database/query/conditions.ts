import { isPlainObject, kindOf } from '../../support/index.js'
import { invalidQuery } from '../errors.js'
import { bracketed, isSubquery, Sql, type Subquery, subquery } from '../sql/sql.js'
import type { Expression } from '../sql/writer.js'
import { isValue, type Value } from '../values/value.js'
import { Builder, returnedQuery, stateOf } from './builder.js'
import {
  allOf,
  between,
  compare,
  contains,
  exists,
  group,
  inList,
  inQuery,
  isNotNull,
  isNull,
  like,
  not,
  parseOperator,
  seal,
} from './predicates.js'
import type { Clause, QueryState } from './state.js'
import type { ColumnPair, Condition, List, Range, Reference } from './types.js'

type Joiner = Clause['joiner']
type Column<Fields> = Reference<Fields> | Sql

/** The `where` family. `and` binds tighter than `or`, as in SQL; a callback makes brackets. */
export abstract class Conditions<Fields, State extends QueryState = QueryState> extends Builder<State> {
  /**
   * Keeps the rows that meet a condition. `null` means IS NULL.
   *
   * @throws `E_UNDEFINED_VALUE` for `undefined`, and `E_INVALID_VALUE` for an object or an array.
   * @example
   * q.where('name', 'Sana').where('age', '>', 30).where({ team_id: 3 }).where('settings->theme', 'dark')
   * q.where((q) => q.whereNull('left_at').orWhere('left_at', '>', today))
   */
  where<Name extends Reference<Fields>>(...condition: Condition<this, Fields, Name>): this {
    return this.addCondition('and', 'where', condition)
  }

  orWhere<Name extends Reference<Fields>>(...condition: Condition<this, Fields, Name>): this {
    return this.addCondition('or', 'orWhere', condition)
  }

  whereNot<Name extends Reference<Fields>>(...condition: Condition<this, Fields, Name>): this {
    return this.addCondition('and', 'whereNot', condition, not)
  }

  orWhereNot<Name extends Reference<Fields>>(...condition: Condition<this, Fields, Name>): this {
    return this.addCondition('or', 'orWhereNot', condition, not)
  }

  /** The list may be of any length, or a subquery. An empty one matches no row. */
  whereIn<Name extends Reference<Fields>>(column: Name | Sql, list: List<Fields, Name>): this {
    return this.addTest('and', this.#in(column, list))
  }

  orWhereIn<Name extends Reference<Fields>>(column: Name | Sql, list: List<Fields, Name>): this {
    return this.addTest('or', this.#in(column, list))
  }

  /** An empty list matches every row. */
  whereNotIn<Name extends Reference<Fields>>(column: Name | Sql, list: List<Fields, Name>): this {
    return this.addTest('and', not(this.#in(column, list)))
  }

  orWhereNotIn<Name extends Reference<Fields>>(column: Name | Sql, list: List<Fields, Name>): this {
    return this.addTest('or', not(this.#in(column, list)))
  }

  /** Both ends are included. */
  whereBetween<Name extends Reference<Fields>>(column: Name | Sql, range: Range<Fields, Name>): this {
    return this.addTest('and', this.#between(column, range))
  }

  orWhereBetween<Name extends Reference<Fields>>(column: Name | Sql, range: Range<Fields, Name>): this {
    return this.addTest('or', this.#between(column, range))
  }

  whereNotBetween<Name extends Reference<Fields>>(column: Name | Sql, range: Range<Fields, Name>): this {
    return this.addTest('and', not(this.#between(column, range)))
  }

  orWhereNotBetween<Name extends Reference<Fields>>(column: Name | Sql, range: Range<Fields, Name>): this {
    return this.addTest('or', not(this.#between(column, range)))
  }

  whereNull(column: Column<Fields>): this {
    return this.addTest('and', isNull(this.subject(column)))
  }

  orWhereNull(column: Column<Fields>): this {
    return this.addTest('or', isNull(this.subject(column)))
  }

  whereNotNull(column: Column<Fields>): this {
    return this.addTest('and', isNotNull(this.subject(column)))
  }

  orWhereNotNull(column: Column<Fields>): this {
    return this.addTest('or', isNotNull(this.subject(column)))
  }

  /** Compares two columns. The second may belong to an outer query. */
  whereColumn(...columns: ColumnPair<Fields>): this {
    return this.addTest('and', this.#columns(columns))
  }

  orWhereColumn(...columns: ColumnPair<Fields>): this {
    return this.addTest('or', this.#columns(columns))
  }

  whereNotColumn(...columns: ColumnPair<Fields>): this {
    return this.addTest('and', not(this.#columns(columns)))
  }

  orWhereNotColumn(...columns: ColumnPair<Fields>): this {
    return this.addTest('or', not(this.#columns(columns)))
  }

  whereExists(query: Subquery | Sql): this {
    return this.addTest('and', exists(queryText(query)))
  }

  orWhereExists(query: Subquery | Sql): this {
    return this.addTest('or', exists(queryText(query)))
  }

  whereNotExists(query: Subquery | Sql): this {
    return this.addTest('and', not(exists(queryText(query))))
  }

  orWhereNotExists(query: Subquery | Sql): this {
    return this.addTest('or', not(exists(queryText(query))))
  }

  /** Matches a pattern, ignoring case. `%` and `_` are wildcards, and a backslash escapes them. */
  whereLike(column: Column<Fields>, pattern: string): this {
    return this.addTest('and', like(this.subject(column), this.#text('whereLike', column, pattern)))
  }

  orWhereLike(column: Column<Fields>, pattern: string): this {
    return this.addTest('or', like(this.subject(column), this.#text('orWhereLike', column, pattern)))
  }

  whereNotLike(column: Column<Fields>, pattern: string): this {
    return this.addTest('and', not(like(this.subject(column), this.#text('whereNotLike', column, pattern))))
  }

  orWhereNotLike(column: Column<Fields>, pattern: string): this {
    return this.addTest('or', not(like(this.subject(column), this.#text('orWhereNotLike', column, pattern))))
  }

  /** Searches for text, ignoring case. Every character in it is plain, `%` and `_` included. */
  whereContains(column: Column<Fields>, text: string): this {
    return this.addTest('and', contains(this.subject(column), this.#text('whereContains', column, text)))
  }

  orWhereContains(column: Column<Fields>, text: string): this {
    return this.addTest('or', contains(this.subject(column), this.#text('orWhereContains', column, text)))
  }

  /** Adds conditions that hold whatever comes before or after: no `orWhere` can reach past them. */
  restrict(build: (query: this) => this): this {
    const { where } = this[stateOf]
    const empty = this.derive({ where: [] })
    return this.withState(seal(returnedQuery(empty, build(empty), 'restrict()')[stateOf]).with({ where }))
  }

  protected addTest(joiner: Joiner, test: Expression): this {
    return this.derive({ where: [...this[stateOf].where, { joiner, test }] })
  }

  protected addCondition(joiner: Joiner, method: string, condition: readonly unknown[], wrap?: typeof not): this {
    const [first] = condition
    if (condition.length === 1 && typeof first === 'function') {
      const empty = this.derive({ where: [] })
      const built = returnedQuery(empty, first(empty), `${method}()`)
      const clauses = built[stateOf].where
      const rest = built.derive({ where: this[stateOf].where })
      return clauses.length > 0 ? rest.addTest(joiner, wrap ? wrap(group(clauses)) : group(clauses)) : rest
    }
    const test = this.#test(method, condition)
    return test ? this.addTest(joiner, wrap ? wrap(test) : test) : this
  }

  #test(method: string, condition: readonly unknown[]): Expression | undefined {
    const [column, second, third] = condition
    if (condition.length === 2) return compare(this.subject(column), '=', this.operand(method, column, second))
    if (condition.length === 3) {
      const operator = parseOperator(second)
      const isPattern = operator.endsWith('like') && !(third instanceof Sql)
      const operand = isPattern ? this.#text(method, column, third) : this.operand(method, column, third)
      return compare(this.subject(column), operator, operand)
    }
    if (column instanceof Sql) return bracketed(column.expression)
    if (!isPlainObject(column)) {
      throw invalidQuery(
        `${method}() takes a column and a value, an object, a callback or an sql fragment; it got ${kindOf(column)} alone.`,
      )
    }
    const tests = Object.entries(column).map(([name, value]) =>
      compare(this.subject(name), '=', this.operand(method, name, value)),
    )
    return tests.length > 0 ? allOf(tests) : undefined
  }

  #in(column: unknown, list: unknown): Expression {
    if (list instanceof Sql || isSubquery(list)) return inQuery(this.subject(column), queryText(list))
    if (typeof list !== 'object' || list === null || !(Symbol.iterator in list) || Buffer.isBuffer(list)) {
      if (list === undefined) this.operand('whereIn', column, list)
      throw invalidQuery(`whereIn() takes a list or a subquery, not ${kindOf(list)}.`)
    }
    const values = Array.from(list as Iterable<unknown>, (item): Value => {
      const value = this.operand('whereIn', column, item)
      if (isValue(value)) return value
      throw invalidQuery('The list in whereIn() holds values only. Pass a fragment or a subquery in place of the list.')
    })
    return inList(this.subject(column), values)
  }

  #between(column: unknown, range: readonly unknown[]): Expression {
    if (!Array.isArray(range) || range.length !== 2) throw invalidQuery('whereBetween() takes a pair: [low, high].')
    const [low, high] = [this.operand('whereBetween', column, range[0]), this.operand('whereBetween', column, range[1])]
    return between(this.subject(column), low, high)
  }

  #columns(columns: readonly unknown[]): Expression {
    const operator = columns.length === 3 ? parseOperator(columns[1]) : '='
    return compare(this.subject(columns[0]), operator, this.subject(columns.at(-1)))
  }

  #text(method: string, column: unknown, text: unknown): string {
    if (typeof text === 'string') return text
    if (text === undefined) this.operand(method, column, text)
    throw invalidQuery(`${method}() matches against a string, not ${kindOf(text)}.`)
  }
}

/** The text of a subquery or a fragment, without brackets. */
export function queryText(query: unknown): Expression {
  if (query instanceof Sql) return query.expression
  if (isSubquery(query)) return query[subquery]()
  throw invalidQuery(`A subquery is a query or an sql fragment, not ${kindOf(query)}.`)
}
