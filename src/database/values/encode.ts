import { kindOf, toJson } from '../../support/index.js'
import { parseDecimal, significantDigits } from './decimal.js'
import { isCalendarDate, toUtcText } from './instant.js'
import { type ColumnType, isUuid, isValue, type Value } from './value.js'

/** As much of a column as reading and writing its values depends on. */
export interface ColumnShape {
  readonly type: ColumnType
  readonly nullable: boolean
  readonly precision?: number
  readonly scale?: number
  /** An enum's values. */
  readonly values?: readonly string[]
}

/** Why a value cannot be stored as it is. */
export class Unfit {
  readonly reason: string

  constructor(reason: string) {
    this.reason = reason
  }
}

/**
 * Readies a value for a column. It refuses what some engine would round, cut or misread without a word.
 * `maxDigits` is how many digits the engine keeps of a decimal.
 */
export function encodeValue(value: unknown, column: ColumnShape | undefined, maxDigits: number): Value | Unfit {
  if (value === null) return null
  if (column?.type === 'json') return toJson(value)
  if (!isValue(value)) return new Unfit(`it is ${kindOf(value)}, and the column is not JSON`)

  switch (column?.type) {
    case 'integer':
    case 'bigint':
      return Number.isSafeInteger(value) || typeof value === 'boolean' ? value : encodeLongInteger(value, maxDigits)
    case 'decimal':
      return checkDecimal(value, column, maxDigits) ?? value
    case 'float':
      return typeof value === 'number' || parseDecimal(value) ? value : new Unfit('it is not a number')
    case 'boolean':
      if (typeof value === 'boolean' || Number.isInteger(value)) return value
      return /^(true|false|[01])$/.test(String(value))
        ? /[t1]/.test(String(value))
        : new Unfit('it is neither true nor false')
    case 'uuid':
      return typeof value === 'string' && isUuid(value) ? value : new Unfit('it is not a UUID')
    case 'date':
      return typeof value === 'string' && isCalendarDate(value) ? value : new Unfit('a day is written as "YYYY-MM-DD"')
    case 'instant':
      if (value instanceof Date) return value
      return (typeof value === 'string' && toUtcText(value)) || new Unfit('it is neither a Date nor ISO 8601 text')
    default:
      return value
  }
}

function encodeLongInteger(value: NonNullable<Value>, maxDigits: number): Value | Unfit {
  const decimal = parseDecimal(value)
  if (decimal?.fraction !== '') return new Unfit('it is not a whole number')
  if (typeof value === 'number') return new Unfit('it is too large to be exact; pass a bigint')
  const whole = BigInt(`${decimal.negative ? '-' : ''}0${decimal.whole}`)
  // Only SQLite, whose digits are limited, would turn a larger one into a float. MySQL has unsigned columns.
  return BigInt.asIntN(64, whole) !== whole && Number.isFinite(maxDigits)
    ? new Unfit('it has more than 64 bits')
    : whole
}

function checkDecimal(value: Value, { precision, scale }: ColumnShape, maxDigits: number): Unfit | undefined {
  const decimal = parseDecimal(value)
  if (!decimal) return new Unfit('it is not a number')
  if (scale !== undefined && decimal.fraction.length > scale)
    return new Unfit(`it has more than ${scale} decimal places; round it first`)
  if (precision !== undefined && decimal.whole.length > precision - (scale ?? 0))
    return new Unfit('it is too large for the column')
  return significantDigits(decimal) > maxDigits
    ? new Unfit(`this engine keeps only ${maxDigits} digits of a decimal`)
    : undefined
}
