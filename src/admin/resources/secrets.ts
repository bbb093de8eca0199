import type { ColumnInfo, TableInfo } from '../../database/index.js'
import { snakeCase } from '../../support/index.js'

// Names are often run together, as in `hashedpassword`, so the long words are looked for anywhere.
const SECRET =
  /pass_?(word|wd|phrase|code)|secret(?!ar|e|ion)|token(?!i[sz])|(api|private)_?key|(^|[\W_])(pass|pwd?|salt)(hash)?\d*($|[\W_]hash)|(^|[\W_])pwd[\W_]/
const ENDS_IN_SECRET = /(password|passcode|secret|token)$/

export function isNamedLikeSecret(name: string): boolean {
  return SECRET.test(snakeCase(name))
}

/** A foreign key is as secret as what it points at. A count or a date that is about a secret is none. */
export function isSecretColumn(
  table: TableInfo,
  column: ColumnInfo,
  tables: readonly TableInfo[],
  seen: readonly ColumnInfo[] = [],
): boolean {
  const key = table.foreignKeys.find(({ columns }) => columns.includes(column.name))
  const parent = tables.find(({ name }) => name === key?.references.table)
  const target = parent?.columns.find(({ name }) => name === key?.references.columns[key.columns.indexOf(column.name)])
  if (parent && target && !seen.includes(target)) return isSecretColumn(parent, target, tables, [...seen, column])
  if (column.type === 'integer' || column.type === 'bigint') return ENDS_IN_SECRET.test(snakeCase(column.name))
  return ['string', 'text', 'uuid', 'binary', 'json', 'other'].includes(column.type) && isNamedLikeSecret(column.name)
}
