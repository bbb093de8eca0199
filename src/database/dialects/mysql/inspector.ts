import { CorvelError, groupBy } from '../../../support/index.js'
import type { Ask, Inspector } from '../../schema/inspector.js'
import { parseDefault, parseEnumCheck } from '../../schema/reported.js'
import type { ColumnInfo, ForeignKeyInfo, TableSummary } from '../../schema/table-info.js'
import { isWord, type Token, tokenise } from '../../schema/tokens.js'
import type { ColumnType } from '../../values/value.js'
import { mysqlDialect } from './dialect.js'

/** MySQL has no type for UUIDs. This comment on a `char(36)` marks one. */
export const UUID_COMMENT = 'uuid'

const SYNTAX = { backslashes: true }

interface ColumnRow {
  name: string
  nativeType: string
  nullable: string
  fallback: string | null
  extra: string
  comment: string
  version: string
}

interface IndexRow {
  name: string
  part: string | null
  repeats: number
  prefix: number | null
}

interface ForeignKeyRow {
  name: string
  part: string
  parent: string
  parentSchema: string | null
  target: string
  onDelete: ForeignKeyInfo['onDelete']
  onUpdate: ForeignKeyInfo['onUpdate']
}

export interface Check {
  /** Absent for MariaDB's checks on a column, which go when the column is changed. */
  readonly name: string | undefined
  readonly column: string
  /** Absent for the check that makes a text column JSON. */
  readonly values?: string[]
}

// The first pattern that matches wins. An unsigned int can hold more than 32 signed bits.
const TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(tinyint|bit)\(1\)/, 'boolean'],
  [/^bigint/, 'bigint'],
  [/^((tiny|small|medium)?int|year)\b/, 'integer'],
  [/^decimal/, 'decimal'],
  [/^(float|double)/, 'float'],
  [/^(var)?char/, 'string'],
  [/^(tiny|medium|long)?text/, 'text'],
  [/^((tiny|medium|long)?blob|(var)?binary)/, 'binary'],
  [/^(datetime|timestamp)/, 'instant'],
  [/^date$/, 'date'],
  [/^json/, 'json'],
  [/^uuid/, 'uuid'],
]

const TABLES = `
  select table_name as name, if(table_type like '%VIEW', 'view', 'table') as kind from information_schema.tables
  where table_type <> 'SEQUENCE'`
const THIS_TABLE = 'table_schema = ? and table_name = ?'

export const mysqlInspector: Inspector = {
  tables: async (ask) => ask<TableSummary>(`${TABLES} and table_schema = ?`, await currentDatabase(ask)),

  async estimateRows(ask, table) {
    const [found] = await ask<{ estimate: number | null }>(
      'select table_rows as estimate from information_schema.tables where table_schema = database() and table_name = ?',
      table,
    )
    return found?.estimate ?? undefined
  },

  async describe(ask, table, givenSchema) {
    const schema = givenSchema ?? (await currentDatabase(ask))
    const [found] = await ask<TableSummary>(`${TABLES} and ${THIS_TABLE}`, schema, table)
    if (!found) return undefined
    const columns = await ask<ColumnRow>(
      `select column_name as name, column_type as nativeType, is_nullable as nullable, column_default as fallback,
         extra as extra, column_comment as comment, version() as version
       from information_schema.columns where ${THIS_TABLE} order by ordinal_position`,
      schema,
      table,
    )
    const indexRows = await ask<IndexRow>(
      `select index_name as name, column_name as part, non_unique as repeats, sub_part as prefix
       from information_schema.statistics where ${THIS_TABLE} order by index_name, seq_in_index`,
      schema,
      table,
    )
    const indexes = Array.from(
      groupBy(indexRows, ({ name }) => name),
      ([name, parts]) => ({
        name,
        columns: parts.some(({ part }) => part === null) ? [] : parts.map(({ part }) => String(part)),
        unique: Number(parts[0].repeats) === 0,
        partial: parts.some(({ prefix }) => prefix !== null),
      }),
    )
    const checks =
      found.kind === 'table' ? await typeChecks(ask, [schema, table].map(mysqlDialect.quote).join('.')) : []
    return {
      ...found,
      columns: columns.map((row) =>
        toColumn(
          row,
          checks.find(({ column }) => column === row.name),
        ),
      ),
      primaryKey: indexes.find(({ name }) => name === 'PRIMARY')?.columns ?? [],
      indexes: indexes.filter(({ name }) => name !== 'PRIMARY'),
      foreignKeys: await foreignKeysOf(ask, schema, table),
    }
  },

  async takenNames(ask) {
    const rows = await ask<{ name: string }>(`
      select index_name as name from information_schema.statistics where table_schema = database()
      union select constraint_name from information_schema.referential_constraints where constraint_schema = database()`)
    return rows.map(({ name }) => name)
  },
}

/** The checks that make a column an enum or JSON. `table` is quoted. */
export async function typeChecks(ask: Ask, table: string): Promise<Check[]> {
  return (await checkLines(ask, table)).flatMap(({ tokens, at, sql }): Check[] => {
    const name = isWord(tokens[0], 'constraint') ? tokens[1]?.value : undefined
    if (isWord(tokens[at + 2], 'json_valid')) return [{ name, column: tokens[at + 4]?.value ?? '' }]
    const check = parseEnumCheck(sql, SYNTAX)
    return check ? [{ name, ...check }] : []
  })
}

/** MariaDB's check on one column, unless it only states the column's type. Changing the column would drop it. */
export async function ownCheck(ask: Ask, table: string, column: string): Promise<string | undefined> {
  const found = (await checkLines(ask, table)).find(
    ({ tokens: [first] }) => first?.kind === 'name' && first.value === column,
  )
  return found && !isWord(found.tokens[found.at + 2], 'json_valid') && !parseEnumCheck(found.sql, SYNTAX)
    ? found.sql
    : undefined
}

/** Checks are read from the table's own text, which has one item on each line: MySQL and MariaDB list them in different ways. */
async function checkLines(ask: Ask, table: string): Promise<{ tokens: Token[]; at: number; sql: string }[]> {
  const [row] = await ask<{ 'Create Table': string }>(`show create table ${table}`)
  return (row?.['Create Table'] ?? '').split('\n').flatMap((line) => {
    const tokens = tokenise(line, SYNTAX)
    const at = tokens.findIndex((token) => isWord(token, 'check'))
    return at < 0 ? [] : [{ tokens, at, sql: line.slice(tokens[at]?.start).replace(/,$/, '') }]
  })
}

async function currentDatabase(ask: Ask): Promise<string> {
  const [row] = await ask<{ name: string | null }>('select database() as name')
  if (row?.name) return row.name
  throw new CorvelError(
    'E_INVALID_CONNECTION',
    'The connection names no database. End its URL with one: mysql://host/shop.',
  )
}

function toColumn(row: ColumnRow, check: Check | undefined): ColumnInfo {
  const type = typeOf(row, check)
  return {
    name: row.name,
    ...type,
    nativeType: row.nativeType,
    nullable: row.nullable === 'YES',
    default: parseDefault(defaultSql(row), type, SYNTAX),
    autoIncrement: row.extra.includes('auto_increment'),
    generated: /(virtual|stored) generated/i.test(row.extra),
  }
}

/** MariaDB reports every default as SQL. MySQL reports a constant as it is, and an expression marked and escaped. */
function defaultSql({ fallback, version, extra }: ColumnRow): string | null {
  if (fallback === null || version.includes('MariaDB')) return fallback
  return extra.includes('DEFAULT_GENERATED') ? fallback.replace(/\\(['\\])/g, '$1') : mysqlDialect.literal(fallback)
}

function typeOf(
  { nativeType, comment }: ColumnRow,
  check: Check | undefined,
): Pick<ColumnInfo, 'type' | 'length' | 'precision' | 'scale' | 'values'> {
  if (nativeType.startsWith('enum(')) {
    return {
      type: 'enum',
      values: tokenise(nativeType, SYNTAX).flatMap(({ kind, value }) => (kind === 'string' ? [value] : [])),
    }
  }
  if (nativeType === 'char(36)' && comment === UUID_COMMENT) return { type: 'uuid' }
  const type = TYPES.find(([pattern]) => pattern.test(nativeType))?.[1] ?? 'other'
  if (check && (type === 'string' || type === 'text'))
    return check.values ? { type: 'enum', values: check.values } : { type: 'json' }
  const [size, scale] = nativeType.match(/\d+/g)?.map(Number) ?? []
  if (type === 'decimal') return { type, precision: size, scale }
  return type === 'string' ? { type, length: size } : { type }
}

async function foreignKeysOf(ask: Ask, schema: string, table: string): Promise<ForeignKeyInfo[]> {
  const rows = await ask<ForeignKeyRow>(
    `select k.constraint_name as name, k.column_name as part, k.referenced_table_name as parent,
       nullif(k.referenced_table_schema, k.table_schema) as parentSchema, k.referenced_column_name as target,
       lower(r.delete_rule) as onDelete, lower(r.update_rule) as onUpdate
     from information_schema.key_column_usage k
     join information_schema.referential_constraints r on r.constraint_name = k.constraint_name
     where k.table_schema = ? and k.table_name = ? and r.constraint_schema = ? and r.table_name = ? and k.referenced_table_name is not null
     order by k.constraint_name, k.ordinal_position`,
    ...[schema, table, schema, table],
  )
  return Array.from(
    groupBy(rows, ({ name }) => name),
    ([name, parts]) => {
      const [{ parent, parentSchema, onDelete, onUpdate }] = parts
      const references = {
        table: parent,
        columns: parts.map(({ target }) => target),
        ...(parentSchema !== null && { schema: parentSchema }),
      }
      return { name, columns: parts.map(({ part }) => part), references, onDelete, onUpdate }
    },
  )
}
