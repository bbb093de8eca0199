import { randomUUID } from 'node:crypto'
import { type Column, type ColumnInfo, column, type Database, sql, type TableInfo } from '../../database/index.js'

const SAMPLE = 100
const ISO = /^\d{4}-\d\d-\d\dT/

type Found = Column<unknown, never>

/** A model's column for one that a table has, such that nothing is lost by reading it and writing it back. */
export async function foundColumn(db: Database, table: TableInfo, info: ColumnInfo): Promise<Found> {
  const isKey = table.primaryKey.includes(info.name)
  // A Date would lose a key's microseconds, and then find no row.
  const type =
    info.type === 'instant' ? ((await storedTypeOf(db, table, info)) ?? (isKey ? 'string' : 'instant')) : info.type
  const isUnique = table.indexes.some(
    ({ unique, partial, columns }) => unique && !partial && columns.join('\0') === info.name,
  )
  const fallback = type !== info.type && info.default ? ({ kind: 'sql', sql: 'default' } as const) : info.default
  // SQLite would take NULL as a key, and the row could then never be reached.
  let made = column
    .like({ ...info, type, nullable: info.nullable && !isKey, default: fallback })
    .label(info.name) as unknown as Found
  if (isKey) made = made.primary() as Found
  if (isUnique && !isKey && type !== 'other') made = made.unique()
  // MySQL does not say which key its default has made.
  const isMadeUp = isKey && db.driver === 'mysql' && fallback?.kind === 'sql' && /^\(?uuid\(\)\)?$/i.test(fallback.sql)
  return isMadeUp ? (made.default(randomUUID) as Found) : made
}

/** SQLite keeps a timestamp as its program wrote it, and sorts it so. Another spelling beside those would break their order. */
async function storedTypeOf(
  db: Database,
  table: TableInfo,
  { name }: ColumnInfo,
): Promise<'string' | 'integer' | undefined> {
  if (db.driver !== 'sqlite' || table.kind !== 'table') return undefined
  // The plus sign takes the declared type away, so the values come as they are stored.
  const rows = await db.select(sql`select +${sql.column(name)} as value from ${sql.table(table.name)} limit ${SAMPLE}`)
  const values = rows.map(({ value }) => value).filter((value) => value !== null)
  if (values.length === 0) return undefined
  return values.every(Number.isInteger)
    ? 'integer'
    : values.every((value) => ISO.test(String(value)))
      ? 'string'
      : undefined
}
