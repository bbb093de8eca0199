import type { Value } from '../../values/value.js'
import type { Dialect } from '../dialect.js'
import { quoteWith, standardLiteral, standardOnConflict } from '../standard.js'

export const postgresDialect: Dialect = {
  name: 'postgres',
  maxBindings: 65_535,
  maxDecimalDigits: Number.POSITIVE_INFINITY,
  nullsSortFirst: false,
  hasNullsOrder: true,
  hasReturning: true,
  hasTypedParameters: true,
  errorAbortsTransaction: true,
  noLimit: 'all',
  defaultRow: 'default values',

  quote: quoteWith('"'),
  placeholder: (position) => `$${position}`,
  literal(value) {
    if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean' || value === null) {
      return String(value)
    }
    const text = postgresText(value)
    return text.includes('\\') ? `E${standardLiteral(text.replaceAll('\\', '\\\\'))}` : standardLiteral(text)
  },
  // A parameter takes the column's type, and 1.5 is no integer.
  comparand: (writer, value) =>
    writer.bind(value) + (typeof value === 'number' && !Number.isInteger(value) ? '::numeric' : ''),
  wholeNumber: (writer, value) => `${writer.bind(value)}::bigint`,
  numericText: (writer, _subject, text) => writer.bind(text),
  listQuery: (sql) => sql,

  inLongList(writer, left, values) {
    const items = values.map((value) => `"${postgresText(value).replace(/["\\]/g, '\\$&')}"`)
    return `${left.write(writer)} = any(${writer.bind(`{${items.join(',')}}`)})`
  },

  like: (writer, left, pattern) => `(${left.write(writer)})::text ilike ${writer.bind(pattern)}`,

  asText: (expression) => `cast(${expression} as text)`,

  json(column, path, reading) {
    const json = `(${column}::jsonb${path.map((key) => ` -> ${postgresDialect.literal(key)}`).join('')})`
    if (reading === 'json') return json
    const text = `(${json} #>> '{}')`
    if (reading === 'text') return text
    const value = { string: text, number: `${text}::numeric`, boolean: `${text}::boolean` }[reading]
    return `(case when jsonb_typeof(${json}) = '${reading}' then ${value} end)`
  },

  typeWitness: (column) => `min(${column})`,
  lock: ({ strength, wait }) => ` for ${strength}${wait}`,
  onConflict: standardOnConflict,
  begin: (isolation) => [isolation ? `begin isolation level ${isolation}` : 'begin'],
}

/** A value in PostgreSQL's text form. */
function postgresText(value: Value): string {
  if (value instanceof Date) return value.toISOString()
  return Buffer.isBuffer(value) ? `\\x${value.toString('hex')}` : String(value)
}
