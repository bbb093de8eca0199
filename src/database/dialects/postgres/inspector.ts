import type { Ask, Inspector } from '../../schema/inspector.js'
import { parseDefault, parseEnumCheck } from '../../schema/reported.js'
import type { ColumnInfo, ForeignKeyInfo, IndexInfo, TableSummary } from '../../schema/table-info.js'
import { postgresDialect } from './dialect.js'
import { POSTGRES_TYPES } from './types.js'

interface ColumnRow {
  name: string
  nativeType: string
  /** The type's number and modifier, with any domains seen through. */
  oid: number
  modifier: number
  nullable: boolean
  default: string | null
  identity: boolean
  generated: boolean
  labels: string[]
}

interface ForeignKeyRow {
  name: string
  columns: string[]
  table: string
  schema: string | null
  targets: string[]
  onDelete: keyof typeof ACTIONS
  onUpdate: keyof typeof ACTIONS
}

const ACTIONS = { a: 'no action', r: 'restrict', c: 'cascade', n: 'set null', d: 'set default' } as const
const RELATIONS = `
  select oid, relname as name, case when relkind in ('v', 'm') then 'view' else 'table' end as kind
  from pg_class where relkind in ('r', 'p', 'v', 'm', 'f')`
const THIS_SCHEMA = '(select oid from pg_namespace where nspname = current_schema())'

const COLUMNS = `
  select a.attname as name, format_type(a.atttypid, a.atttypmod) as "nativeType", base.oid, base.modifier,
    not a.attnotnull as nullable, pg_get_expr(d.adbin, d.adrelid) as default,
    a.attidentity <> '' as identity, a.attgenerated <> '' as generated,
    array(select enumlabel::text from pg_enum where enumtypid = base.oid order by enumsortorder) as labels
  from pg_attribute a
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  cross join lateral (
    with recursive chain (oid, modifier, depth) as (
      select a.atttypid, a.atttypmod, 0
      union all
      select t.typbasetype, t.typtypmod, depth + 1 from chain join pg_type t on t.oid = chain.oid and t.typtype = 'd')
    select * from chain order by depth desc limit 1) base
  where a.attrelid = $1 and a.attnum > 0 and not a.attisdropped order by a.attnum`

const namesOf = (table: string, numbers: string): string => `
  array(select attname::text from unnest(${numbers}) with ordinality as part (number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`

const INDEXES = `
  select c.relname as name, i.indisunique as unique, i.indisprimary as primary, i.indpred is not null as partial,
    case when i.indexprs is null then ${namesOf('i.indrelid', 'i.indkey[0:i.indnkeyatts - 1]')} else '{}' end as columns
  from pg_index i join pg_class c on c.oid = i.indexrelid where i.indrelid = $1 order by 1`

const FOREIGN_KEYS = `
  select k.conname as name, ${namesOf('k.conrelid', 'k.conkey')} as columns, ${namesOf('k.confrelid', 'k.confkey')} as targets,
    parent.relname as table, nullif(parent.relnamespace, k.connamespace)::regnamespace::text as schema,
    k.confdeltype::text as "onDelete", k.confupdtype::text as "onUpdate"
  from pg_constraint k join pg_class parent on parent.oid = k.confrelid
  where k.conrelid = $1 and k.contype = 'f' and k.conparentid = 0 order by k.oid`

export const postgresInspector: Inspector = {
  tables: (ask) => ask<TableSummary>(`${RELATIONS} and not relispartition and relnamespace = ${THIS_SCHEMA}`),

  async describe(ask, table, schema) {
    const name = (schema === undefined ? [table] : [schema, table]).map(postgresDialect.quote).join('.')
    // `public` is on the search path for its types, and its tables are not this schema's.
    const [found] = await ask<TableSummary & { oid: number }>(
      `${RELATIONS} and oid = to_regclass($1) and ($2 or relnamespace in (${THIS_SCHEMA}, pg_my_temp_schema()))`,
      name,
      schema !== undefined,
    )
    if (!found) return undefined
    const enums = await enumChecks(ask, name)
    const indexes = await ask<IndexInfo & { primary: boolean }>(INDEXES, found.oid)
    return {
      name: found.name,
      kind: found.kind,
      columns: (await ask<ColumnRow>(COLUMNS, found.oid)).map((row) =>
        toColumn(row, enums.find(({ column }) => column === row.name)?.values),
      ),
      primaryKey: indexes.find(({ primary }) => primary)?.columns ?? [],
      indexes: indexes
        .filter(({ primary }) => !primary)
        .map(({ name, columns, unique, partial }) => ({ name, columns, unique, partial })),
      foreignKeys: (await ask<ForeignKeyRow>(FOREIGN_KEYS, found.oid)).map(toForeignKey),
    }
  },

  async estimateRows(ask, table) {
    // `reltuples` is -1 until the table has been analysed.
    const [found] = await ask<{ rows: number }>(
      `select case when reltuples < 0 then pg_stat_get_live_tuples(oid) else reltuples::bigint end as rows
       from pg_class where oid = to_regclass($1) and relkind <> 'v'`,
      postgresDialect.quote(table),
    )
    return found?.rows
  },

  async takenNames(ask) {
    const rows = await ask<{ name: string }>(`
      select relname as name from pg_class where relnamespace = ${THIS_SCHEMA}
      union select conname from pg_constraint where connamespace = ${THIS_SCHEMA}`)
    return rows.map(({ name }) => name)
  },
}

/** The checks that only list a column's values. `table` is quoted. */
export async function enumChecks(
  ask: Ask,
  table: string,
): Promise<{ name: string; column: string; values: string[] }[]> {
  const checks = await ask<{ name: string; sql: string }>(
    "select conname as name, pg_get_constraintdef(oid) as sql from pg_constraint where conrelid = to_regclass($1) and contype = 'c'",
    table,
  )
  return checks.flatMap(({ name, sql }) => {
    const check = parseEnumCheck(sql)
    return check ? [{ name, ...check }] : []
  })
}

function toColumn(row: ColumnRow, checked: string[] | undefined): ColumnInfo {
  const { name, nativeType, nullable, generated } = row
  const type = typeOf(row, checked)
  const autoIncrement = row.identity || /^nextval\(/.test(row.default ?? '')
  const fallback = autoIncrement || generated ? undefined : parseDefault(row.default, type)
  return { name, ...type, nativeType, nullable, default: fallback, autoIncrement, generated }
}

function typeOf(
  { oid, modifier, labels }: ColumnRow,
  checked: string[] | undefined,
): Pick<ColumnInfo, 'type' | 'length' | 'precision' | 'scale' | 'values'> {
  if (labels.length > 0) return { type: 'enum', values: labels }
  const type = POSTGRES_TYPES.find((known) => known.oid === oid)?.type ?? 'other'
  if (checked && (type === 'text' || type === 'string')) return { type: 'enum', values: checked }
  // A modifier counts the four bytes of the value's header.
  const size = modifier - 4
  if (size < 0) return { type }
  if (type === 'decimal') return { type, precision: size >> 16, scale: size & 0x3ff }
  return type === 'string' ? { type, length: size } : { type }
}

function toForeignKey({ name, columns, table, schema, targets, onDelete, onUpdate }: ForeignKeyRow): ForeignKeyInfo {
  const references = { table, columns: targets, ...(schema !== null && { schema }) }
  return { name, columns, references, onDelete: ACTIONS[onDelete], onUpdate: ACTIONS[onUpdate] }
}
