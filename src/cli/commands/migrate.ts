import { defineCommand } from 'citty'
import { type Database, type Migration, Migrator } from '../../database/index.js'
import { countFrom } from '../dispatch.js'
import { envOf, Project } from '../project.js'
import { confirmInProduction, FORCE, printTable, working } from '../terminal.js'

const RETRY = { type: 'boolean', description: 'Run a migration that stopped halfway again, from its start' } as const

const rollbackCommand = defineCommand({
  meta: { name: 'rollback', description: 'Undo the last batch of migrations' },
  args: { steps: { type: 'string', description: 'Undo this many migrations instead' }, retry: RETRY, force: FORCE },

  async run({ args: { steps, retry, force } }) {
    const options = { retry, steps: steps === undefined ? undefined : countFrom('--steps', steps) }
    const project = await Project.open()
    await confirmInProduction(envOf(await project.app()), 'roll back, which can lose data', force)
    const names = await withMigrator(project, (migrator) => migrator.rollback(options))
    console.log(names.map((name) => `Rolled back ${name}`).join('\n') || 'There is nothing to roll back.')
  },
})

const statusCommand = defineCommand({
  meta: { name: 'status', description: 'List the migrations, and which have been run' },

  async run() {
    const all = await withMigrator(await Project.open(), (migrator) => migrator.status())
    if (all.length === 0) return console.log('There are no migrations.')
    printTable([
      ['MIGRATION', 'STATE', 'BATCH'],
      ...all.map(({ name, state, batch }) => [name, state, String(batch ?? '')]),
    ])
  },
})

export const migrateCommand = defineCommand({
  meta: { name: 'migrate', description: 'Run the migrations that are pending' },
  args: { retry: RETRY },
  subCommands: { rollback: rollbackCommand, status: statusCommand },

  async run({ args: { retry } }) {
    const names = await withMigrator(await Project.open(), (migrator) => migrator.up({ retry }))
    console.log(names.map((name) => `Migrated ${name}`).join('\n') || 'There is nothing to migrate.')
  },
})

async function withMigrator<Outcome>(
  project: Project,
  work: (migrator: Migrator) => Promise<Outcome>,
): Promise<Outcome> {
  const shown = Object.entries(await project.migrations()).map(([name, migration]): [string, Migration] => {
    const step = (direction: 'up' | 'down'): Migration['down'] =>
      migration[direction] && ((db: Database) => working(name, () => migration[direction]?.(db)))
    return [name, { transaction: migration.transaction, up: step('up'), down: step('down') } as Migration]
  })
  return project.withDatabase((db) => work(new Migrator(db, Object.fromEntries(shown))))
}
