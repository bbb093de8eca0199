import {
  type ColumnDefinition,
  type ColumnInfo,
  type ColumnType,
  MAX_LENGTH,
  MAX_PRECISION,
  MAX_SCALE,
  sql,
} from '../../database/index.js'
import { call, columnCode, literal, type ModelColumn, propertyName } from '../../orm/index.js'
import { snakeCase } from '../../support/index.js'
import type { Draft, DraftRelation } from './drafts.js'

/** What `typeof` a default must be, for the compiler to take it. */
const DEFAULT_TYPES: Partial<Record<ColumnType, string>> = {
  integer: 'number',
  float: 'number',
  boolean: 'boolean',
  instant: 'object',
  binary: 'object',
}

/** A model's file. */
export function sourceOf(draft: Draft): string {
  const { table, className, columns, relations } = draft
  const lines = Array.from(columns, ([key, column]) => `  ${propertyName(key)}: ${codeOf(draft, key, column)}\n`).join(
    '',
  )
  const all = [...relations.values()]
  const others = [...new Set(all.flatMap(({ models }) => models))]
    .filter((other) => other !== draft)
    .sort((left, right) => left.file.localeCompare(right.file, 'en'))
  const imports = [
    ...(lines.includes('sql.raw(') ? ["import { sql } from 'corvel/database'"] : []),
    `import { ${[...new Set(['column', 'model', ...all.map(({ kind }) => kind)])].sort().join(', ')} } from 'corvel/orm'`,
    ...others.map((other) => `import { ${other.className} } from ${literal(`./${other.file}.js`)}`),
  ]
  const listed = Array.from(
    relations,
    ([name, relation]) => `      ${propertyName(name)}: ${relationCode(relation)},\n`,
  ).join('')
  const body = listed && `\n  relations() {\n    return {\n${listed}    }\n  }\n`
  return `${imports.join('\n')}\n\nexport class ${className} extends model(${literal(table.name)}, {\n${lines}}${optionsOf(draft)}) {${body}}\n`
}

function relationCode({ kind, models, keys, references }: DraftRelation): string {
  return `${kind}(${[...models.map(({ className }) => className), ...keys.map(literal), ...(references ? [literal({ references })] : [])].join(', ')})`
}

/** The indexes that no one column says, so that a later migration from the models leaves them alone. */
function optionsOf({ table, columns }: Draft): string {
  const keyOf = (name: string): string | undefined => [...columns].find(([, column]) => column.name === name)?.[0]
  const having = (isUnique: boolean): unknown[] | undefined => {
    const lists = table.indexes.filter(
      ({ unique, partial, columns }) => unique === isUnique && !partial && columns.length > 1,
    )
    return lists.length > 0 ? lists.map((index) => index.columns.map(keyOf)) : undefined
  }
  const options = literal({ unique: having(true), indexes: having(false) })
  return options === '{}' ? '' : `, ${options}`
}

function codeOf({ table }: Draft, key: string, column: ModelColumn): string {
  const info = table.columns.find(({ name }) => name === column.name) as ColumnInfo
  const isAlone = (names: readonly string[]): boolean => names.length === 1 && names[0] === column.name
  const foreign = table.foreignKeys.find(
    ({ columns, references }) => isAlone(columns) && references.schema === undefined,
  )
  const action = (name: string | undefined): never | undefined =>
    name === 'no action' || name === 'set default' ? undefined : (name as never)
  const isTooLong = Number(column.length) > MAX_LENGTH || column.length === 0
  const isTooFine =
    Number(column.precision) > MAX_PRECISION || Number(column.scale) > Math.min(MAX_SCALE, Number(column.precision))
  const isId = info.autoIncrement && isAlone(table.primaryKey)

  const fallback = info.autoIncrement && !isId ? 'default' : defaultSql(column, info)
  const definition: ColumnDefinition = {
    ...column,
    autoIncrement: isId,
    nullable: column.nullable && !column.primary,
    length: isTooLong ? undefined : column.length,
    precision: isTooFine ? undefined : column.precision,
    index: !foreign && table.indexes.some(({ unique, partial, columns }) => !unique && !partial && isAlone(columns)),
    default: fallback === undefined ? column.default : { kind: 'sql', sql: sql.raw(fallback) },
    references: foreign && {
      table: foreign.references.table,
      column: foreign.references.columns[0],
      onDelete: action(foreign.onDelete),
      onUpdate: action(foreign.onUpdate),
    },
  }
  const code = columnCode(definition, (fragment) => (fragment === column.generated ? 'null' : String(fallback)))
  const parts = [code, snakeCase(key) !== column.name && call('from', column.name), column.hidden && 'hidden()']
  const note = info.generated
    ? 'The database computes it; its expression is not known here.'
    : info.type === 'other' && info.nativeType && `In the database it is ${literal(info.nativeType)}.`
  return `${parts.filter(Boolean).join('.')},${note ? ` // ${note}` : ''}`
}

/** A default as SQL, where it is no value that the column's type in TypeScript could have. */
function defaultSql({ type, values }: ModelColumn, { default: fallback, type: found }: ColumnInfo): string | undefined {
  if (fallback?.kind === 'sql') return fallback.sql
  if (fallback?.kind === 'now')
    return type === found && (type === 'instant' || type === 'date') ? undefined : 'current_timestamp'
  if (fallback === undefined || type === 'json') return undefined
  const { value } = fallback
  const fits =
    type === 'bigint'
      ? typeof value === 'bigint' || Number.isInteger(value)
      : typeof value === (DEFAULT_TYPES[type] ?? 'string') && (values?.includes(String(value)) ?? true)
  return fits ? undefined : `'${String(value).replaceAll("'", "''")}'`
}
