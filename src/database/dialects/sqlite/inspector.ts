import { groupBy } from '../../../support/index.js'
import type { Ask, Inspector } from '../../schema/inspector.js'
import { parseDefault, parseEnumCheck } from '../../schema/reported.js'
import type { ColumnInfo, ForeignKeyInfo, IndexInfo, TableSummary } from '../../schema/table-info.js'
import { sqliteDialect } from './dialect.js'
import { parseTable, SQLITE_SYNTAX } from './table-text.js'
import { parseDeclaredType } from './types.js'

const SAMPLE = 500

interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
  /** 1 is a virtual table's own column; 2 and 3 are generated. */
  hidden: number
}

interface IndexRow {
  name: string
  unique: number
  partial: number
  origin: string
  column: string | null
}

interface ForeignKeyRow {
  id: number
  table: string
  from: string
  to: string | null
  on_update: string
  on_delete: string
}

export const sqliteInspector: Inspector = {
  tables: (ask) =>
    ask<TableSummary>(`
      select name, iif(type = 'view', 'view', 'table') as kind from pragma_table_list
      where schema = 'main' and type != 'shadow' and name not like 'sqlite\\_%' escape '\\'`),

  async describe(ask, table, schema = 'main') {
    const [found] = await ask<TableSummary & { sql: string | null }>(
      `select list.name, iif(list.type = 'view', 'view', 'table') as kind, made.sql
       from pragma_table_list(?) as list left join sqlite_schema as made on made.name = list.name and list.type = 'table'
       where list.schema in (?, 'temp')`,
      table,
      schema,
    )
    if (!found) return undefined
    const { name, kind, sql } = found
    const rows = await ask<ColumnRow>('select * from pragma_table_xinfo(?) where hidden != 1', name)
    const indexRows = await ask<IndexRow>(
      `select list.*, info.name as column from pragma_index_list(?) as list, pragma_index_info(list.name) as info
       order by list.name, info.seqno`,
      name,
    )
    const primaryKey = keyOf(rows)
    // Only a key that is the rowid itself has no index of its own.
    const rowid =
      primaryKey.length === 1 && !indexRows.some(({ origin }) => origin === 'pk') ? primaryKey[0] : undefined
    const enums = enumsIn(sql ?? '')
    return {
      name,
      kind,
      columns: rows.map((row) => toColumn(row, row.name === rowid, enums.get(row.name.toLowerCase()))),
      primaryKey,
      indexes: toIndexes(indexRows.filter(({ origin }) => origin !== 'pk')),
      foreignKeys: await foreignKeysOf(ask, name),
    }
  },

  /** SQLite keeps no count. The rowids are taken to be as dense throughout as they are at the start. */
  async estimateRows(ask, table) {
    const kinds = await ask("select 1 from pragma_table_list(?) where type = 'table' and not wr", table)
    if (kinds.length === 0) return undefined
    const from = `from ${sqliteDialect.quote(table)}`
    const [found] = await ask<{ rows: number }>(`
      select iif(count(*) < ${SAMPLE}, count(*),
        round(count(*) * ((select max(_rowid_) ${from}) + 1.0 - min(id)) / (max(id) + 1.0 - min(id)))) as rows
      from (select _rowid_ as id ${from} order by 1 limit ${SAMPLE})`)
    return found?.rows ?? undefined
  },

  takenNames: async (ask) => (await ask<{ name: string }>('select name from sqlite_schema')).map(({ name }) => name),
}

function toColumn(row: ColumnRow, isRowid: boolean, values: string[] | undefined): ColumnInfo {
  const declared = parseDeclaredType(row.type)
  const type =
    values && (declared.type === 'text' || declared.type === 'string') ? { type: 'enum' as const, values } : declared
  return {
    name: row.name,
    ...type,
    nativeType: row.type.toLowerCase(),
    nullable: row.notnull === 0 && !isRowid,
    default: parseDefault(row.dflt_value, type, SQLITE_SYNTAX),
    autoIncrement: isRowid,
    generated: row.hidden > 1,
  }
}

function enumsIn(sql: string): Map<string, string[]> {
  const { columns, constraints } = parseTable(sql)
  const checks = [...columns.flatMap((column) => column.constraints), ...constraints].filter(
    ({ kind }) => kind === 'check',
  )
  const enums = checks.flatMap(({ body }) => parseEnumCheck(body, SQLITE_SYNTAX) ?? [])
  return new Map(enums.map(({ column, values }) => [column.toLowerCase(), values]))
}

function toIndexes(rows: readonly IndexRow[]): IndexInfo[] {
  return Array.from(
    groupBy(rows, ({ name }) => name),
    ([name, parts]) => ({
      name,
      columns: parts.some(({ column }) => column === null) ? [] : parts.map(({ column }) => String(column)),
      unique: parts[0].unique === 1,
      partial: parts[0].partial === 1,
    }),
  )
}

/** SQLite reports the parent's names as the child spelt them, and none where the child named no columns. */
async function foreignKeysOf(ask: Ask, table: string): Promise<ForeignKeyInfo[]> {
  const rows = await ask<ForeignKeyRow>(
    `select key.id, key."from", key.on_update, key.on_delete,
       coalesce((select name from sqlite_schema where type = 'table' and name = key."table" collate nocase), key."table") as "table",
       (select name from pragma_table_xinfo(key."table") where iif(key."to" is null, pk = key.seq + 1, name = key."to" collate nocase)) as "to"
     from pragma_foreign_key_list(?) as key order by key.id desc, key.seq`,
    table,
  )
  return Array.from(groupBy(rows, ({ id }) => id).values(), (parts) => ({
    columns: parts.map(({ from }) => from),
    references: { table: parts[0].table, columns: parts.flatMap(({ to }) => to ?? []) },
    onDelete: parts[0].on_delete.toLowerCase() as ForeignKeyInfo['onDelete'],
    onUpdate: parts[0].on_update.toLowerCase() as ForeignKeyInfo['onUpdate'],
  }))
}

function keyOf(rows: readonly ColumnRow[]): string[] {
  return rows
    .filter(({ pk }) => pk > 0)
    .sort((left, right) => left.pk - right.pk)
    .map(({ name }) => name)
}
