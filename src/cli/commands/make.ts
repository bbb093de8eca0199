import { existsSync } from 'node:fs'
import { type CommandDef, defineCommand } from 'citty'
import { Migrator } from '../../database/index.js'
import { type AnyModel, Model, planMigration } from '../../orm/index.js'
import { CorvelError } from '../../support/index.js'
import { misuse } from '../dispatch.js'
import { type NewFile, OVERWRITE, writeFiles } from '../files.js'
import { parseFields, TYPES } from '../make/fields.js'
import { blankMigration, migrationFile, modelFiles } from '../make/model.js'
import { PARTS } from '../make/parts.js'
import { resourceFiles } from '../make/resource.js'
import { isClassName, Name } from '../names.js'
import { assertInApp, Project } from '../project.js'

const NAME = { type: 'positional', required: true, description: 'Its name, in any case' } as const
const FIELDS = {
  type: 'positional',
  required: false,
  valueHint: 'name:type...',
  description: `Its columns, as title:string or due:date:nullable. The types are ${TYPES.join(', ')}`,
} as const

function nameFrom(text: string): Name {
  assertInApp()
  if (/^[a-z][\w -]*$/i.test(text)) return new Name(text)
  throw badName(text)
}

function modelNameFrom(text: string): Name {
  return asClass(text, nameFrom(text).singular)
}

function asClass(text: string, name: Name): Name {
  if (isClassName(name.pascal)) return name
  throw badName(text)
}

function badName(text: string): CorvelError {
  return misuse(
    `"${text}" cannot be a name here. Use letters and digits, starting with a letter, and not one of JavaScript's own names.`,
  )
}

function partCommand(kind: string, description: string, fileFor: (name: Name) => NewFile): CommandDef {
  return defineCommand({
    meta: { name: kind, description },
    args: { name: NAME, force: OVERWRITE },
    run: ({ args: { name, force } }) =>
      writeFiles([fileFor(kind === 'trait' ? asClass(name, nameFrom(name)) : nameFrom(name))], force),
  }) as CommandDef
}

const modelCommand = defineCommand({
  meta: { name: 'model', description: 'A model, and the migration that makes its table' },
  args: { name: NAME, fields: FIELDS, force: OVERWRITE },

  async run({ args: { name, _: words, force } }) {
    writeFiles(await modelFiles(modelNameFrom(name), parseFields(words.slice(1))), force)
  },
})

const resourceCommand = defineCommand({
  meta: { name: 'resource', description: 'A model with its migration, pages, routes, admin entry and test' },
  args: { name: NAME, fields: FIELDS, force: OVERWRITE },

  async run({ args: { name: text, _: words, force } }) {
    const name = modelNameFrom(text)
    const missing = ['src/auth.ts', 'src/pages/layout.tsx', 'tests/app.ts'].find((file) => !existsSync(file))
    if (missing)
      throw new CorvelError(
        'E_NO_APP',
        `A resource builds on ${missing}, as corvel new makes it, and that is not there.`,
      )
    const fields = parseFields(words.slice(1))
    writeFiles([...(await modelFiles(name, fields)), ...resourceFiles(name, fields)], force)
    console.log(`\nRun npx corvel migrate, and it is at /${name.plural.kebab} and in the admin.`)
  },
})

const migrationCommand = defineCommand({
  meta: { name: 'migration', description: 'A migration: blank, or from how the models differ from the database' },
  args: {
    name: NAME,
    diff: { type: 'boolean', description: 'Write what would bring the database in line with the models' },
    rename: { type: 'string', description: 'With --diff, columns that were renamed: users.name=full_name,…' },
  },

  async run({ args: { name: text, diff, rename } }) {
    const name = nameFrom(text)
    if (rename && !diff) throw misuse('--rename goes with --diff.')
    if (!diff) return writeFiles([migrationFile(name, blankMigration)])
    const project = await Project.open('src')
    const models = Object.values(await project.module('models/index')).filter(
      (each) => Object(each).prototype instanceof Model,
    )
    const { changes, source } = await project.withDatabase(async (db) => {
      const pending = (await new Migrator(db, await project.migrations()).status()).find(
        ({ state }) => state === 'pending',
      )
      if (pending)
        throw misuse(
          `${pending.name} has not been run, so its changes would be written twice. Run corvel migrate first.`,
        )
      return planMigration(db, models as AnyModel[], { renames: renamesFrom(rename) })
    })
    if (changes.length === 0) return console.log('The database is as the models have it.')
    writeFiles([migrationFile(name, source)])
    for (const { table, summary, losesData } of changes)
      console.log(`  ${table}: ${summary}${losesData ? ' (this loses data)' : ''}`)
  },
})

export const makeCommand = defineCommand({
  meta: { name: 'make', description: 'Write a resource, a model, a migration or another part of the app' },
  subCommands: {
    resource: resourceCommand,
    model: modelCommand,
    migration: migrationCommand,
    ...Object.fromEntries(
      Object.entries(PARTS).map(([kind, { description, file }]) => [kind, partCommand(kind, description, file)]),
    ),
  },
})

function renamesFrom(text = ''): Record<string, Record<string, string>> {
  const renames = new Map<string, Record<string, string>>()
  for (const each of text.split(',').filter(Boolean)) {
    const [, table = '', from = '', to] = /^(.+?)\.(.+?)=(.+)$/.exec(each) ?? []
    if (!to) throw misuse(`"${each}" is no rename. Write it as table.old=new.`)
    renames.set(table, { ...renames.get(table), [from]: to })
  }
  return Object.fromEntries(renames)
}
