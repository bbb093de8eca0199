import type { Database } from '../database.js'
import type { Migrations } from './migration.js'
import { Migrator } from './migrator.js'

/** Brings one service's tables up to date. They are recorded apart from the app's migrations, so no rollback drops them. */
export async function migrateOwnTables(db: Database, migrations: Migrations): Promise<void> {
  const migrator = new Migrator(db, migrations, { table: 'corvel_versions' })
  const isDue = (await migrator.status()).some(({ state }) => state === 'pending' || state === 'partial')
  if (isDue) await migrator.up()
}
