import { parseValue } from '../../database/index.js'
import { toJson } from '../../support/index.js'
import type { Field } from '../resources/field.js'

/** Input that cannot be a value. `predicate` follows the field's label: "must be JSON". */
export class Unreadable {
  readonly predicate: string

  constructor(predicate: string) {
    this.predicate = predicate
  }
}

const BASE64 = /^[\w+/-]*={0,2}$/

/** A stored value as it is written in a URL, a form or a CSV file. NULL is blank. */
export function textOf({ type }: Pick<Field, 'type'>, value: unknown): string {
  if (value === null || value === undefined) return ''
  if (type === 'json') return toJson(value)
  if (value instanceof Date) return value.toISOString()
  if (Buffer.isBuffer(value)) return value.toString('base64')
  if (Array.isArray(value)) return arrayLiteral(value)
  return typeof value === 'object' ? toJson(value) : String(value)
}

/** The value that some text stands for. Text that does not fit the type stays text, for the model to refuse in its own words. */
export function valueFrom({ type, column }: Field, text: string): unknown {
  if (type === 'json') return jsonFrom(text)
  if (type === 'binary') return BASE64.test(text) ? Buffer.from(text, 'base64') : new Unreadable('must be base64')
  if (type === 'string' || type === 'text' || type === 'enum' || type === 'other') return text
  const parsed = parseValue(column, text.trim())
  if (type === 'instant' && /\.\d{3}0*[1-9]/.test(text)) return new Unreadable('can be set only to the millisecond')
  return type === 'float' && parsed !== undefined ? Number(text) : (parsed ?? text)
}

/** A value in the form that JSON gives it. */
export function inJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inJson)
  const isText =
    typeof value === 'bigint' || Buffer.isBuffer(value) || (typeof value === 'number' && !Number.isFinite(value))
  return isText ? textOf({ type: 'other' }, value) : value
}

/** Browsers and spreadsheets change line ends, and cannot carry NUL. */
export function evened(text: string): string {
  return text.replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd')
}

/** Whether a value could be written back as it was read. Large numbers inside JSON have been rounded. */
export function isIntact({ type }: Field, value: unknown): boolean {
  if (type === 'json') return !Buffer.isBuffer(value) && !hasLargeNumber(value)
  return (
    type === 'binary' || typeof value !== 'object' || value === null || value instanceof Date || Array.isArray(value)
  )
}

/** Parsing has rounded a number that is too large. */
export function checkedJson(value: unknown): unknown {
  return hasLargeNumber(value) ? new Unreadable('has a number that is too large to be exact; put it in quotes') : value
}

function jsonFrom(text: string): unknown {
  try {
    return checkedJson(JSON.parse(text))
  } catch {
    return new Unreadable('must be JSON')
  }
}

function hasLargeNumber(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER
  return typeof value === 'object' && value !== null && Object.values(value).some(hasLargeNumber)
}

/** An array as PostgreSQL writes it: `{1,"a b",NULL}`. */
function arrayLiteral(items: readonly unknown[]): string {
  const written = items.map((item) => {
    if (item === null) return 'NULL'
    const text = Buffer.isBuffer(item) ? `\\x${item.toString('hex')}` : textOf({ type: 'other' }, item)
    const isPlain = Array.isArray(item) || (/^[^\s{}",\\]+$/.test(text) && text.toUpperCase() !== 'NULL')
    return isPlain ? text : `"${text.replace(/["\\]/g, '\\$&')}"`
  })
  return `{${written.join(',')}}`
}
