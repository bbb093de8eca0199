import type { ZodType } from 'zod'
import {
  fitsBits,
  formatDecimal,
  INTEGER_BITS,
  isCalendarDate,
  isUuid,
  parseDecimal,
  parseInstant,
} from '../../database/index.js'
import { listOf } from '../../support/index.js'
import { zod } from '../../validation/index.js'
import type { Field } from '../definition/field.js'

// Every engine can store these years, and ISO 8601 writes them with four digits.
const YEARS = { first: 1, last: 9999 }
const UNSTORABLE = /[\0\p{Surrogate}]/u
const HIGH_SURROGATES = /[\ud800-\udbff]/g
const EMAIL = /^[^\s@<>(),;:"\\]+@[^\s@<>(),;:"\\.]+(\.[^\s@<>(),;:"\\.]+)+$/u

/**
 * The schema of a column's stored value, never `null`. It takes the value's JSON form too, and gives the one form
 * that the column has when it is read: `1.5` becomes `"1.50"`.
 */
export function columnSchema(field: Field): ZodType {
  const z = zod()
  const { type, values = [], scale, precision } = field.column
  const expects = (what: string): { error: (issue: { input?: unknown }) => string; abort: true } => ({
    error: ({ input }) =>
      input === undefined || input === null
        ? field.message('required', 'is required')
        : field.message('type', `must be ${what}`),
    abort: true,
  })

  switch (type) {
    case 'string':
    case 'text':
      return text(field, z.string(expects('text')).refine(isStorable, expects('text without NUL or broken characters')))
    case 'uuid':
      return z.string(expects('a UUID')).refine(isUuid, expects('a UUID')).toLowerCase().meta({ format: 'uuid' })
    case 'enum':
      return z.enum(values, expects(listOf(values, 'or')))
    case 'boolean':
      return z.boolean(expects('true or false'))
    case 'float':
      return bounded(field, z.number(expects('a number')), Number)
    case 'integer': {
      // An existing table's integers may be of another size. Its engine then has the last word.
      const fits = (value: number): boolean =>
        field.column.isFound === true || fitsBits(BigInt(value), INTEGER_BITS.integer)
      return bounded(
        field,
        z.int(expects('a whole number')).refine(fits, expects('between -2147483648 and 2147483647')),
        Number,
      )
    }
    case 'bigint': {
      const whole = expects('a whole number')
      const digits = z
        .union([z.bigint(), z.int(), z.string().regex(/^-?\d{1,20}$/, whole)], whole)
        .transform((value) => BigInt(value))
      const fits = (value: bigint): boolean => field.column.isFound === true || fitsBits(value, INTEGER_BITS.bigint)
      return bounded(field, digits.refine(fits, expects('a whole number of 64 bits')), (bound) =>
        BigInt(bound as bigint),
      )
    }
    case 'decimal': {
      const places = scale ?? Number.POSITIVE_INFINITY
      const digits = (precision ?? Number.POSITIVE_INFINITY) - (scale ?? 0)
      const schema = z
        .union([z.string(), z.number()], expects('a number'))
        .refine((value) => parseDecimal(value) !== undefined, expects('a number'))
        .refine(
          (value) => decimalOf(value).fraction.length <= places,
          expects(`a number with at most ${places} decimal places`),
        )
        .refine(
          (value) => decimalOf(value).whole.length <= digits,
          expects(`a number with at most ${digits} digits before the point`),
        )
      // No scale is above 30, so at that many places two decimals compare exactly as whole numbers.
      const exact = (value: unknown): bigint => BigInt(formatDecimal(decimalOf(value), 30).replace('.', ''))
      return bounded(
        field,
        schema.transform((value) => formatDecimal(decimalOf(value), scale)),
        exact,
      )
    }
    case 'date': {
      const day = expects('a date, as YYYY-MM-DD')
      const schema = z
        .string(day)
        .refine((value) => isCalendarDate(value) && isInRange(new Date(value)), day)
        .meta({ format: 'date' })
      return bounded(field, schema, (value) => new Date(value as string).getTime())
    }
    case 'instant': {
      const moment = expects('a date and time')
      const schema = z
        .union([z.date(), z.string().meta({ format: 'date-time' })], moment)
        .transform((value) => (typeof value === 'string' ? (parseInstant(value) ?? new Date(Number.NaN)) : value))
      return bounded(field, schema.refine(isInRange, moment), (value) => new Date(value as Date).getTime())
    }
    case 'binary':
      return sized(field, z.custom<Buffer>(Buffer.isBuffer, expects('binary data')), (value) => value.length, 'bytes')
    case 'json':
      return z.custom(isJson, expects('data that JSON can hold'))
    default:
      return z.custom((value) => value !== null && value !== undefined, expects('a value'))
  }
}

function text(field: Field, schema: ZodType<string>): ZodType {
  const { email, min, max = field.column.length } = field.column
  const checked = email
    ? schema.refine(
        (value) => value.length <= 320 && EMAIL.test(value),
        field.message('email', 'must be an email address'),
      )
    : schema
  // The engines count characters, where `length` counts UTF-16 units.
  const characters = (value: string): number => value.length - (value.match(HIGH_SURROGATES)?.length ?? 0)
  const meta = {
    ...(email && { format: 'email' }),
    ...(min !== undefined && { minLength: min }),
    ...(max !== undefined && { maxLength: max }),
  }
  return sized(field, checked, characters, 'characters').meta(meta)
}

function sized<Value>(
  field: Field,
  schema: ZodType<Value>,
  sizeOf: (value: Value) => number,
  unit: string,
): ZodType<Value> {
  const { min, max, length } = field.column
  const most = Math.min(Number(max ?? Number.POSITIVE_INFINITY), length ?? Number.POSITIVE_INFINITY)
  const least = Number(min ?? 0)
  const tooShort = field.message('min', least === 1 ? 'must not be empty' : `must have at least ${least} ${unit}`)
  const withLeast = least > 0 ? schema.refine((value) => sizeOf(value) >= least, tooShort) : schema
  return Number.isFinite(most)
    ? withLeast.refine((value) => sizeOf(value) <= most, field.message('max', `must have at most ${most} ${unit}`))
    : withLeast
}

function bounded(field: Field, schema: ZodType, measure: (value: unknown) => number | bigint): ZodType {
  const { min, max, type } = field.column
  const [atLeast, atMost] =
    type === 'date' || type === 'instant' ? ['not be before', 'not be after'] : ['be at least', 'be at most']
  const shown = (bound: unknown): string => (bound instanceof Date ? bound.toISOString() : String(bound))
  const withLeast =
    min === undefined
      ? schema
      : schema.refine((value) => measure(value) >= measure(min), field.message('min', `must ${atLeast} ${shown(min)}`))
  return max === undefined
    ? withLeast
    : withLeast.refine((value) => measure(value) <= measure(max), field.message('max', `must ${atMost} ${shown(max)}`))
}

function decimalOf(value: unknown): NonNullable<ReturnType<typeof parseDecimal>> {
  return parseDecimal(value) ?? { negative: false, whole: '', fraction: '' }
}

/** PostgreSQL cannot store NUL, and half a surrogate pair has no UTF-8 form. */
function isStorable(value: string): boolean {
  return !UNSTORABLE.test(value)
}

function isInRange(date: Date): boolean {
  return date.getUTCFullYear() >= YEARS.first && date.getUTCFullYear() <= YEARS.last
}

/** JSON would turn NaN into null and a Map into {}, and say nothing. */
function isJson(root: unknown): boolean {
  const isLossless = (value: unknown): boolean => {
    if (typeof value === 'string') return isStorable(value)
    if (typeof value === 'number') return Number.isFinite(value)
    return !(typeof value === 'function' || typeof value === 'symbol' || value instanceof Map || value instanceof Set)
  }
  try {
    const text = JSON.stringify(root, (key, value) => {
      if (!isStorable(key) || !isLossless(value)) throw new TypeError('Not JSON.')
      return value
    })
    return root !== null && text !== undefined
  } catch {
    return false
  }
}
