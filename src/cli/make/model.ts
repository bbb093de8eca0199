import { column, connect } from '../../database/index.js'
import { columnCode, model, planMigration } from '../../orm/index.js'
import { now } from '../../support/index.js'
import { misuse } from '../dispatch.js'
import { filesIn, type NewFile, sourcesIn } from '../files.js'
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
  assertParents(table, fields)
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
  const creation = new Name(`create ${table}`)
  const earlier = filesIn(MIGRATIONS).find((file) => file.replace(/^\d+-/, '') === `${creation.kebab}.ts`)
  const whyKept = 'which may have been run. For new columns: corvel make migration <name> --diff'
  return [
    { path: `src/models/${name.kebab}.ts`, text, isListed: true },
    earlier ? { path: `${MIGRATIONS}/${earlier}`, text: source, whyKept } : migrationFile(creation, source),
  ]
}

/** A parent's migration must come first, and one that is made later would sort after. */
function assertParents(table: string, fields: readonly FieldSpec[]): void {
  const source = [MIGRATIONS, 'src/models'].flatMap(sourcesIn).map(({ text }) => text)
  for (const { key, parent = table } of fields)
    if (parent !== table && !source.some((text) => text.includes(`'${parent}'`) || text.includes(`"${parent}"`)))
      throw misuse(
        `${key} refers to "${parent}", which no model or migration has. Make that first, or name the table: author:references:users`,
      )
}

/** Its name starts with the time, so that branches do not clash, and always sorts after those that there are. */
export function migrationFile({ kebab }: Name, text: string): NewFile {
  const stamp = Math.max(
    Number(now().toISOString().replace(/\D/g, '').slice(0, 14)),
    ...filesIn(MIGRATIONS).map((file) => (Number.parseInt(file, 10) || 0) + 1),
  )
  return { path: `${MIGRATIONS}/${stamp}-${kebab}.ts`, text }
}
