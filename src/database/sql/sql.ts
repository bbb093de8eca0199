import { CorvelError, kindOf } from '../../support/index.js'
import { invalidQuery } from '../errors.js'
import { isValue } from '../values/value.js'
import { ColumnRef } from './column-ref.js'
import type { Expression, Writer } from './writer.js'

/** The method by which a query offers itself as part of another. What it gives has no brackets around it. */
export const subquery: unique symbol = Symbol('subquery')

/** A query that stands inside another. */
export interface Subquery<Row = unknown> {
  /** Carries the row's type. It has no value at run time. */
  readonly '~row'?: Row
  [subquery](): Expression
}

/** A fragment of SQL with its values. Make one with the `sql` tag. */
export class Sql<Result = unknown> {
  /** Carries the result's type. It has no value at run time. */
  declare readonly '~result'?: Result
  readonly expression: Expression

  constructor(expression: Expression) {
    this.expression = expression
  }

  /** Names the fragment, for `select`, or as a table. */
  as<Alias extends string>(alias: Alias): Aliased<Alias, Result> {
    return new Aliased(this.expression, alias, false)
  }
}

/** A fragment or a subquery with a name. `Columns` are what it offers when it is used as a table. */
export class Aliased<Alias extends string = string, Result = unknown, Columns = Record<string, unknown>> {
  /** Carries the types. It has no value at run time. */
  declare readonly '~types'?: { result: Result; columns: Columns }
  readonly expression: Expression
  readonly alias: Alias
  /** @internal */
  readonly isQuery: boolean

  constructor(expression: Expression, alias: Alias, isQuery: boolean) {
    this.expression = expression
    this.alias = alias
    this.isQuery = isQuery
  }
}

/** A table's exact name, in which a dot or the word "as" means nothing. */
export class TableName implements Expression {
  readonly name: string

  constructor(name: string) {
    this.name = name
  }

  write(writer: Writer): string {
    return writer.table(this.name)
  }
}

/**
 * Makes a fragment in which every `${value}` is bound. Fragments and queries can stand inside it too.
 *
 * @example
 * await db.select(sql`select * from users where id = ${id}`)
 */
export function sql<Result = unknown>(strings: TemplateStringsArray, ...values: unknown[]): Sql<Result> {
  if (!Array.isArray(strings?.raw))
    throw invalidQuery('sql is a template tag: sql`…`. For trusted text, use sql.raw(text).')
  const parts = values.map((value, index) => {
    // `in ((select …))` is not `in (select …)` to SQLite: it would take the first row alone.
    const hasBrackets =
      isSubquery(value) &&
      /\b(in|exists|from|join|as|any|all)\s*\(\s*$/i.test(strings[index] ?? '') &&
      /^\s*\)/.test(strings[index + 1] ?? '')
    return hasBrackets
      ? value[subquery]()
      : toExpression(value, () => `Value ${index + 1} of sql\`${strings.join('…')}\``)
  })
  return new Sql({
    write: (writer) =>
      parts.reduce((text, part, index) => text + part.write(writer) + strings[index + 1], strings[0] ?? ''),
  })
}

/** Trusted text, put into the statement as it is. Never give it a user's text. */
sql.raw = <Result = unknown>(text: string): Sql<Result> => {
  if (typeof text !== 'string') throw invalidQuery(`sql.raw() takes a string, not ${kindOf(text)}.`)
  return new Sql({ write: () => text })
}

/** A column by its exact name, quoted, and optionally the table or alias that it belongs to. */
sql.column = (name: string, table?: string): Sql => new Sql(new ColumnRef(table, name))

/** A table by its exact name, quoted and with the connection's prefix. */
sql.table = (name: string): Sql => new Sql(new TableName(name))

/** Values or fragments with a separator between them, a comma by default. */
sql.join = (items: readonly unknown[], separator: Sql = sql.raw(', ')): Sql => {
  const parts = items.map((item, index) => toExpression(item, () => `Item ${index + 1} of sql.join()`))
  return new Sql({
    write: (writer) =>
      parts.map((part, index) => (index > 0 ? separator.expression.write(writer) : '') + part.write(writer)).join(''),
  })
}

export function isSubquery(value: unknown): value is Subquery {
  return typeof value === 'object' && value !== null && subquery in value
}

export function bracketed(expression: Expression): Expression {
  return { write: (writer) => `(${expression.write(writer)})` }
}

/** The expression of a fragment or a subquery; `undefined` for anything else. */
export function expressionOf(value: unknown): Expression | undefined {
  if (value instanceof Sql) return value.expression
  return isSubquery(value) ? bracketed(value[subquery]()) : undefined
}

/** Turns a fragment, a subquery or one value into an expression. `describe` names the place, should it be none. */
export function toExpression(value: unknown, describe: () => string): Expression {
  if (isValue(value)) return { write: (writer) => writer.bind(value) }
  const expression = expressionOf(value)
  if (expression) return expression
  if (value === undefined) throw new CorvelError('E_UNDEFINED_VALUE', `${describe()} is undefined. Pass null for NULL.`)
  throw new CorvelError(
    'E_INVALID_VALUE',
    `${describe()} is ${kindOf(value)}, where one value belongs.` +
      (Array.isArray(value) ? ' For a list, use whereIn() or sql.join().' : ''),
  )
}
