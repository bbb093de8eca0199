import { DOUBLE_DIGITS } from '../../values/decimal.js'
import type { Dialect, JsonReading } from '../dialect.js'
import { jsonPathText, quoteWith, standardLiteral, standardOnConflict } from '../standard.js'

/** The driver defines this function, because SQLite's own `lower` and `like` know only ASCII. */
export const UNICODE_LOWER = 'corvel_lower'

const JSON_TYPES: Partial<Record<JsonReading, string>> = {
  string: "'text'",
  number: "'integer', 'real'",
  boolean: "'true', 'false'",
}

export const sqliteDialect: Dialect = {
  name: 'sqlite',
  maxBindings: 32_766,
  maxDecimalDigits: DOUBLE_DIGITS,
  nullsSortFirst: true,
  hasNullsOrder: true,
  hasReturning: true,
  hasTypedParameters: false,
  errorAbortsTransaction: false,
  noLimit: '-1',
  defaultRow: 'default values',

  quote: quoteWith('"'),
  placeholder: () => '?',
  literal: (value) =>
    typeof value === 'string' && value.includes('\0')
      ? `cast(${standardLiteral(Buffer.from(value))} as text)`
      : standardLiteral(value),
  comparand: (writer, value) => writer.bind(value),
  wholeNumber: (writer, value) => writer.bind(value),
  // Only a column converts what it is compared with. Beside a computed number, any text is simply greater.
  numericText: (writer, subject, text) =>
    `iif(typeof(${subject.write(writer)}) = 'text', ${writer.bind(text)}, cast(${writer.bind(text)} as numeric))`,
  listQuery: (sql) => sql,

  inLongList: (writer, left, values) => `${left.write(writer)} in (${values.map(sqliteDialect.literal).join(', ')})`,

  like(writer, left, pattern) {
    if (/^\p{ASCII}*$/u.test(pattern)) return `${left.write(writer)} like ${writer.bind(pattern)} escape '\\'`
    return `${UNICODE_LOWER}(${left.write(writer)}) like ${writer.bind(pattern.toLowerCase())} escape '\\'`
  },

  asText: (expression) => `cast(${expression} as text)`,

  json(column, path, reading) {
    const at = standardLiteral(jsonPathText(path))
    if (reading === 'json') return `(${column} -> ${at})`
    const types = JSON_TYPES[reading]
    return types
      ? `(case when json_type(${column}, ${at}) in (${types}) then ${column} ->> ${at} end)`
      : `(${column} ->> ${at})`
  },

  // SQLite reports a type only for a bare column, and allows one beside an aggregate.
  typeWitness: (column) => column,
  // One transaction writes at a time, so it already has every row to itself.
  lock: () => '',
  onConflict: standardOnConflict,
  // Taking the write lock at once means that no transaction fails halfway for want of it.
  begin: (_isolation, readOnly) => [readOnly ? 'begin' : 'begin immediate'],
}
