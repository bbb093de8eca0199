/** What can be bound to a statement. */
export type Value = string | number | bigint | boolean | Date | Buffer | null

/** A row whose columns are not known to the compiler. */
export type Row = Record<string, unknown>

/** The types that are the same on every engine. `other` is any type of the engine's own. */
export type ColumnType =
  | 'integer'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'string'
  | 'text'
  | 'uuid'
  | 'enum'
  | 'date'
  | 'instant'
  | 'json'
  | 'binary'
  | 'other'

export function isValue(value: unknown): value is Value {
  switch (typeof value) {
    case 'string':
    case 'bigint':
    case 'boolean':
      return true
    case 'number':
      return Number.isFinite(value)
    case 'object':
      return value === null || Buffer.isBuffer(value) || (value instanceof Date && !Number.isNaN(value.getTime()))
    default:
      return false
  }
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
}
