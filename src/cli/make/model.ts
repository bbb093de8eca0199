import { existsSync, readdirSync } from 'node:fs'
import { column, connect } from '../../database/index.js'
import { columnCode, model, planMigration } from '../../orm/index.js'
import { now } from '../../support/index.js'
import type { NewFile } from '../files.js'
import { Name } from '../names.js'
import type { FieldSpec } from './fields.js'

const MIGRATIONS = 'src/migrations'

export const blankMigration = `import type { Database } from 'corvel/database'

export async function up(db: Database): Promise<void> {
  // await db.schema.alter('users', (table) => table.add('bio', column.text().nullable()))
}

export async function down(db: Database): Promise<void> {
  // await db.schema.alter('users', (table) => table.drop('bio'))
}
`

export async function modelFiles(name: Name, fields: readonly FieldSpec[]): Promise<NewFile[]> {
  const table = name.plural.snake
  const columns = { id: column.id(), ...Object.fromEntries(fields.map((field) => [field.key, field.column])) }
  const text = `import { column, model } from 'corvel/orm'

export class ${name.pascal} extends model(
  '${table}',
  {
${Object.entries(columns)
  .map(([key, { definition }]) => `    ${key}: ${columnCode(definition, String)},`)
  .join('\n')}
  },
  { timestamps: true },
) {}
`
  // Against an empty database, the difference is the whole table.
  const empty = connect('sqlite::memory:')
  const { source } = await planMigration(empty, [model(table, columns, { timestamps: true })]).finally(() =>
    empty.close(),
  )
  return [
    { path: `src/models/${name.kebab}.ts`, text, isListed: true },
    migrationFile(new Name(`create ${table}`), source),
  ]
}

/** Its name starts with the time, so that branches do not clash, and always sorts after those that there are. */
export function migrationFile({ kebab }: Name, text: string): NewFile {
  const files = existsSync(MIGRATIONS) ? readdirSync(MIGRATIONS) : []
  const stamp = Math.max(
    Number(now().toISOString().replace(/\D/g, '').slice(0, 14)),
    ...files.map((file) => (Number.parseInt(file, 10) || 0) + 1),
  )
  const twin = files.find((file) => file.replace(/^\d+-/, '') === `${kebab}.ts`)
  return { path: `${MIGRATIONS}/${twin ?? `${stamp}-${kebab}.ts`}`, text }
}
