import type { Value } from '../../values/value.js'
import type { Dialect } from '../dialect.js'
import { jsonPathText, quoteWith, standardLiteral } from '../standard.js'

/**
 * Fails when it is evaluated, with "Subquery returns more than 1 row". MySQL's upsert fires on a clash in any unique
 * index, and this is the only way to refuse those that were not named. The driver reports it as a unique violation.
 */
export const REFUSE_CLASH = '(select null union all select null)'

export const mysqlDialect: Dialect = {
  name: 'mysql',
  maxBindings: 65_535,
  maxDecimalDigits: Number.POSITIVE_INFINITY,
  nullsSortFirst: true,
  hasNullsOrder: false,
  hasReturning: false,
  hasTypedParameters: false,
  errorAbortsTransaction: false,
  noLimit: '18446744073709551615',
  defaultRow: '() values ()',

  quote: quoteWith('`'),
  placeholder: () => '?',
  // The driver turns NO_BACKSLASH_ESCAPES off on every connection.
  literal: (value) => standardLiteral(typeof value === 'string' ? value.replaceAll('\\', '\\\\') : value),
  comparand: (writer, value) => writer.bind(asText(value)),
  wholeNumber: (writer, value) => writer.bind(String(value)),
  numericText: (writer, _subject, text) => writer.bind(text),
  // MySQL takes a limit there only inside one more level.
  listQuery: (sql) => (/ limit \d+( offset \d+)?$/.test(sql) ? `select * from (${sql}) as limited` : sql),

  inLongList: (writer, left, values) => `${left.write(writer)} in (${values.map(inertLiteral).join(', ')})`,

  // `lower` on both sides, for the columns with a binary collation: JSON and enums.
  like: (writer, left, pattern) => `lower(${left.write(writer)}) like lower(${writer.bind(pattern)})`,

  // Unlike a cast, this takes the collation of what it is compared with.
  asText: (expression) => `concat(${expression})`,

  json(column, path, reading) {
    const json = `json_extract(${column}, ${mysqlDialect.literal(jsonPathText(path))})`
    const text = `json_unquote(${json})`
    const when = (test: string, value: string): string => `(case when json_type(${json}) ${test} then ${value} end)`
    return {
      json,
      text: when("<> 'NULL'", text),
      string: when("= 'STRING'", `convert(${text} using utf8mb4) collate utf8mb4_bin`),
      number: when("in ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')", `${text} + 0`),
      boolean: when("= 'BOOLEAN'", `concat(${text}) = 'true'`),
    }[reading]
  },

  typeWitness: (column) => `min(${column})`,
  lock({ strength, wait }) {
    if (strength === 'update') return ` for update${wait}`
    // MySQL takes a way of waiting only after "for share", which MariaDB lacks. Each skips the other's comment.
    return wait ? ` /*!80000 for share */ /*M! lock in share mode */${wait}` : ' lock in share mode'
  },

  // `insert ignore` would also swallow NULLs, overflows and broken foreign keys.
  onConflict(writer, { target = [], update }, firstColumn) {
    const key = writer.quote(target[0] ?? firstColumn)
    const isSameRow = target.map((column) => `${writer.quote(column)} = values(${writer.quote(column)})`).join(' and ')
    const assignments = [
      `${key} = ${isSameRow ? `if(${isSameRow}, ${key}, ${REFUSE_CLASH})` : key}`,
      ...update.map((column) => `${writer.quote(column)} = values(${writer.quote(column)})`),
    ]
    return `on duplicate key update ${assignments.join(', ')}`
  },

  begin: (isolation) => [...(isolation ? [`set transaction isolation level ${isolation}`] : []), 'start transaction'],
}

/** Beside a number, MySQL reads a text column as numbers, and `token = 0` matches nearly every row. */
function asText(value: Value): Value {
  return typeof value === 'number' || typeof value === 'boolean' ? String(Number(value)) : value
}

/** A literal that no character set or SQL mode can read as anything else. */
function inertLiteral(value: Value): string {
  const text = typeof value === 'bigint' ? String(value) : asText(value)
  if (typeof text !== 'string' || /^[\w .:@-]*$/.test(text)) return standardLiteral(text)
  return `_utf8mb4 ${standardLiteral(Buffer.from(text))}`
}
