import { type ColumnDefinition, DEFAULT_LENGTH, type Sql } from '../../database/index.js'

// Writes TypeScript. Names and defaults come from a database, so they are only ever written as literals.

export function literal(value: unknown): string {
  if (typeof value === 'string') {
    const escaped = JSON.stringify(value)
      .slice(1, -1)
      .replace(/\\.|['\u2028\u2029]/g, (found) => ESCAPES[found] ?? found)
    return `'${escaped}'`
  }
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof Date) return `new Date(${literal(value.toISOString())})`
  if (Buffer.isBuffer(value)) return `Buffer.from(${literal(value.toString('hex'))}, 'hex')`
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (typeof value !== 'object' || value === null) return String(value)
  const entries = Object.entries(value).filter(([, item]) => item !== undefined)
  return entries.length > 0
    ? `{ ${entries.map(([key, item]) => `${propertyName(key)}: ${literal(item)}`).join(', ')} }`
    : '{}'
}

export function propertyName(name: string): string {
  if (name === '__proto__') return `[${literal(name)}]`
  return /^[a-z_$][\w$]*$/i.test(name) ? name : literal(name)
}

/** A call, without the empty options that it may end in. */
export function call(name: string, ...parameters: unknown[]): string {
  const written = parameters.map(literal)
  return `${name}(${(written.at(-1) === '{}' ? written.slice(0, -1) : written).join(', ')})`
}

/** `column.string(40).nullable()`: what the table needs of a column, and nothing that only a model uses. */
export function columnCode(column: ColumnDefinition, textOf: (fragment: Sql) => string): string {
  const { default: fallback, references, generated } = column
  const raw = (fragment: Sql): string => call('sql.raw', textOf(fragment))
  const parts = [
    `column.${typeCode(column)}`,
    column.primary && !column.autoIncrement && 'primary()',
    generated && `generated(${raw(generated)})`,
    references && call('references', references.table, { ...references, table: undefined }),
    column.nullable && 'nullable()',
    column.unique ? 'unique()' : column.index && 'index()',
    fallback?.kind === 'now' && 'defaultNow()',
    fallback?.kind === 'sql' && `default(${raw(fallback.sql)})`,
    fallback?.kind === 'value' && `default(${literal(storedDefault(column, fallback.value))})`,
  ]
  return parts.filter(Boolean).join('.')
}

export function storedDefault({ cast, type }: ColumnDefinition, value: unknown): unknown {
  const stored = cast ? cast.write(value) : value
  return type === 'bigint' && Number.isInteger(stored) ? BigInt(stored as number) : stored
}

function typeCode({ type, length, precision, scale, values, autoIncrement }: ColumnDefinition): string {
  if (autoIncrement) return type === 'bigint' ? 'bigId()' : 'id()'
  if (type === 'enum') return call('enum', values)
  if (type === 'decimal') return precision === undefined ? 'decimal(65, 30)' : call('decimal', precision, scale)
  // An existing column may be of a type, or a size, that has no word of its own.
  if (type === 'other' || (type === 'string' && length === undefined)) return 'text()'
  return type === 'string' && length !== DEFAULT_LENGTH ? call('string', length) : `${type}()`
}

const ESCAPES: Record<string, string> = { "'": "\\'", '\\"': '"', '\u2028': '\\u2028', '\u2029': '\\u2029' }
