import { groupBy, listOf } from '../../support/index.js'
import type { JsonReading } from '../dialects/dialect.js'
import { invalidQuery } from '../errors.js'
import { ColumnRef } from '../sql/column-ref.js'
import type { Expression, Writer } from '../sql/writer.js'
import { isValue, type Value } from '../values/value.js'
import { writeComparand } from './comparand.js'
import type { Clause, QueryState } from './state.js'

// The expressions that conditions are made of. Their operands have been checked by the time that they get here.

export const OPERATORS = ['=', '!=', '<>', '<', '<=', '>', '>=', 'like', 'not like'] as const
export type Operator = (typeof OPERATORS)[number]

export type Operand = Value | Expression

// Past this many bindings a list takes the engine's long form, so that no number of lists can exhaust them.
const SHORT_LIST = 1000

export const NEVER: Expression = { write: () => '1 = 0' }

export function parseOperator(operator: unknown): Operator {
  const known = OPERATORS.find((name) => typeof operator === 'string' && name === operator.toLowerCase())
  if (known) return known
  throw invalidQuery(
    `Unknown operator${typeof operator === 'string' ? ` "${operator}"` : ''}. Use ${listOf(OPERATORS, 'or')}.`,
  )
}

export function compare(left: Expression, operator: Operator, right: Operand): Expression {
  if (right === null) {
    if (operator === '=') return isNull(left)
    if (operator === '!=' || operator === '<>') return isNotNull(left)
    throw invalidQuery(`Nothing is ${operator} null. Use whereNull() or whereNotNull().`)
  }
  if (typeof right === 'string' && operator.endsWith('like')) {
    return operator === 'like' ? like(left, right) : not(like(left, right))
  }
  const subject = readAs(left, right)
  return { write: (writer) => `${subject.write(writer)} ${operator} ${writeOperand(writer, subject, right)}` }
}

export function isNull(left: Expression): Expression {
  return { write: (writer) => `${left.write(writer)} is null` }
}

export function isNotNull(left: Expression): Expression {
  return { write: (writer) => `${left.write(writer)} is not null` }
}

export function not(test: Expression): Expression {
  return { write: (writer) => `not (${test.write(writer)})` }
}

export function like(left: Expression, pattern: string): Expression {
  // PostgreSQL refuses a pattern that ends in its escape character.
  const whole = (/\\*$/.exec(pattern.slice(-1000))?.[0].length ?? 0) % 2 === 1 ? `${pattern}\\` : pattern
  return { write: (writer) => writer.dialect.like(writer, left, whole) }
}

export function contains(left: Expression, text: string): Expression {
  return like(left, `%${text.replace(/[\\%_]/g, '\\$&')}%`)
}

export function between(left: Expression, low: Operand, high: Operand): Expression {
  if (low === null || high === null)
    throw invalidQuery('Nothing is between null and a value. Use where() with >= or <=.')
  const subject = readAs(left, low)
  return {
    write: (writer) =>
      `${subject.write(writer)} between ${writeOperand(writer, subject, low)} and ${writeOperand(writer, subject, high)}`,
  }
}

/** A `null` in the list matches NULL, as it does with `=`. */
export function inList(left: Expression, list: readonly Value[]): Expression {
  const kinds = left instanceof ColumnRef && left.path ? groupBy(list, (value) => typeof value) : undefined
  if (kinds && kinds.size > 1) return anyOf(Array.from(kinds.values(), (part) => inList(left, part)))
  const values = list.filter((value) => value !== null)
  const [first] = values
  if (first === undefined) return list.length > 0 ? isNull(left) : NEVER
  const subject = readAs(left, first)
  const test: Expression = {
    write: (writer) =>
      writer.bindings.length + values.length > SHORT_LIST
        ? writer.dialect.inLongList(writer, subject, values)
        : `${subject.write(writer)} in (${values.map((value) => writeOperand(writer, subject, value)).join(', ')})`,
  }
  return values.length < list.length ? anyOf([test, isNull(left)]) : test
}

/** `query` has no brackets of its own. */
export function inQuery(left: Expression, query: Expression): Expression {
  return { write: (writer) => `${left.write(writer)} in (${writer.dialect.listQuery(query.write(writer))})` }
}

export function exists(query: Expression): Expression {
  return { write: (writer) => `exists (${query.write(writer)})` }
}

export function allOf(tests: readonly Expression[]): Expression {
  return tests.length === 1 ? (tests[0] as Expression) : group(tests.map((test) => ({ joiner: 'and', test })))
}

export function anyOf(tests: readonly Expression[]): Expression {
  return tests.length > 0 ? group(tests.map((test) => ({ joiner: 'or', test }))) : NEVER
}

export function group(clauses: readonly Clause[]): Expression {
  const [only] = clauses
  return only && clauses.length === 1 ? only.test : { write: (writer) => `(${writeClauses(writer, clauses)})` }
}

export function writeClauses(writer: Writer, clauses: readonly Clause[]): string {
  let text = ''
  for (const { joiner, test } of clauses) text += text ? ` ${joiner} ${test.write(writer)}` : test.write(writer)
  return text
}

/** Closes the conditions so far in brackets, and adds any others beside them. */
export function seal<State extends QueryState>(state: State, ...tests: Expression[]): State {
  const sealed = state.where.length > 0 ? [...state.sealed, group(state.where), ...tests] : [...state.sealed, ...tests]
  return state.with({ sealed, where: [] })
}

function writeOperand(writer: Writer, subject: Expression, operand: Operand): string {
  return isValue(operand) ? writeComparand(writer, subject, operand) : operand.write(writer)
}

/** A JSON path is read as the kind of value that it is compared with. */
function readAs(left: Expression, right: Operand): Expression {
  if (!(left instanceof ColumnRef) || !left.path) return left
  const readings: Record<string, JsonReading> = {
    string: 'string',
    number: 'number',
    bigint: 'number',
    boolean: 'boolean',
  }
  return left.reading(readings[typeof right] ?? 'text')
}
