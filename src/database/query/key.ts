import { CorvelError, kindOf } from '../../support/index.js'
import { invalidQuery } from '../errors.js'
import type { TableShape } from '../schema/table-info.js'
import { ColumnRef } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import { parseValue } from '../values/parse.js'
import { isValue } from '../values/value.js'
import { allOf, compare } from './predicates.js'
import type { QueryState } from './state.js'

/** The condition that finds a primary key, or nothing for a key that no row can have. */
export function keyTest(
  { from }: QueryState,
  { primaryKey, columns }: TableShape,
  key: unknown,
): Expression | undefined {
  const names = primaryKey.length > 0 ? primaryKey : ['id']
  const parts: readonly unknown[] = Array.isArray(key) && names.length > 1 ? key : [key]
  if (parts.includes(undefined)) {
    throw new CorvelError(
      'E_UNDEFINED_VALUE',
      `find(undefined) on "${from.table ?? from.name}" has no key to look for.`,
    )
  }
  if (parts.length !== names.length) {
    throw invalidQuery(`The key of "${from.name}" has ${names.length} parts: [${names.join(', ')}].`)
  }

  const tests: Expression[] = []
  for (const [index, name] of names.entries()) {
    const part = parts[index]
    if (typeof part === 'number' && !Number.isFinite(part)) return undefined
    if (!isValue(part)) throw new CorvelError('E_INVALID_VALUE', `find() takes a key, not ${kindOf(part)}.`)
    const column = columns.get(name)
    const value = part === null ? undefined : parseValue(column, part)
    if (value === undefined) return undefined
    const isInteger = column?.type === 'integer' || column?.type === 'bigint'
    tests.push(compare(new ColumnRef(from.name, name), '=', isInteger ? wholeNumber(value as number | bigint) : value))
  }
  return allOf(tests)
}

/** A key may be too large for its column, and must then find nothing rather than fail. */
function wholeNumber(value: number | bigint): Expression {
  const isHuge = typeof value === 'bigint' && BigInt.asIntN(64, value) !== value
  return { write: (writer) => (isHuge ? String(value) : writer.dialect.wholeNumber(writer, value)) }
}
