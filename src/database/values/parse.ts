import { parseDecimal } from './decimal.js'
import { decodeInteger } from './decoders.js'
import type { ColumnShape } from './encode.js'
import { isCalendarDate, parseInstant } from './instant.js'
import { isUuid, type Value } from './value.js'

const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
])

/**
 * A value, often text from a URL, as a column's type; `undefined` if the column could not hold it.
 * Asked for such a value, PostgreSQL would throw, and MySQL would take "1abc" for 1.
 */
export function parseValue(column: ColumnShape | undefined, value: NonNullable<Value>): Value | undefined {
  const isWhole = column?.type === 'integer' || column?.type === 'bigint'
  if (isWhole && typeof value === 'number') return Number.isSafeInteger(value) ? value : undefined
  const text = typeof value === 'object' ? '' : String(value)
  const only = (fits: boolean): Value | undefined => (fits ? value : undefined)
  switch (column?.type) {
    case 'integer':
    case 'bigint':
      if (!/^-?\d{1,20}$/.test(text)) return undefined
      return decodeInteger(text) as number | bigint
    case 'float':
    case 'decimal':
      return only(parseDecimal(value) !== undefined)
    case 'boolean':
      return BOOLEANS.get(text)
    case 'uuid':
      return only(isUuid(text))
    case 'enum':
      return only(column.values?.includes(text) ?? true)
    case 'date':
      return only(isCalendarDate(text))
    case 'instant':
      return value instanceof Date ? value : parseInstant(text)
    default:
      return only(!text.includes('\0'))
  }
}
