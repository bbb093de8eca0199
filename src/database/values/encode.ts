import { kindOf, toJson } from '../../support/index.js'
import { parseDecimal, significantDigits } from './decimal.js'
import { parseInstant } from './instant.js'
import { type ColumnType, isValue, type Value } from './value.js'

/** As much of a column as reading and writing its values depends on. */
export interface ColumnShape {
  readonly type: ColumnType
  readonly nullable: boolean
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
 * Readies a value for a column. It refuses what an engine would round or cut without a word.
 * `maxDigits` is how many digits the engine keeps of a decimal.
 */
export function encodeValue(value: unknown, column: ColumnShape | undefined, maxDigits: number): Value | Unfit {
  if (value === null) return null
  if (column?.type === 'json') return toJson(value)
  if (!isValue(value)) return new Unfit(`it is ${kindOf(value)}, and the column is not JSON`)

  switch (column?.type) {
    case 'integer':
    case 'bigint':
      if (Number.isSafeInteger(value)) return value
      if (parseDecimal(value)?.fraction) return new Unfit('it is not a whole number')
      return typeof value === 'number' ? new Unfit('it is too large to be exact; pass a bigint') : value
    case 'decimal':
      return checkDecimal(value, column.scale, maxDigits) ?? value
    case 'date':
      return value instanceof Date ? new Unfit('a Date is an instant; pass the day as "YYYY-MM-DD"') : value
    case 'instant':
      // Text with a zone is moved to UTC here, since only PostgreSQL would do so.
      return typeof value === 'string' && /T|[+-]\d\d:\d\d$/.test(value) ? (parseInstant(value) ?? value) : value
    default:
      return value
  }
}

function checkDecimal(value: Value, scale: number | undefined, maxDigits: number): Unfit | undefined {
  const decimal = parseDecimal(value)
  if (!decimal) return undefined
  if (scale !== undefined && decimal.fraction.length > scale) {
    return new Unfit(`it has more than ${scale} decimal places; round it first`)
  }
  return significantDigits(decimal) > maxDigits
    ? new Unfit(`this engine keeps only ${maxDigits} digits of a decimal`)
    : undefined
}
