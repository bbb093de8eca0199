import { readdir } from 'node:fs/promises'
import { join, parse, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { CorvelError, messageOf } from '../../support/index.js'
import type { Database } from '../database.js'

export interface Migration {
  up(db: Database): unknown
  /** Undoes `up`. Without it, the migration cannot be rolled back. */
  down?(db: Database): unknown
  /** `false` runs it outside a transaction, as PostgreSQL's `create index concurrently` needs. */
  readonly transaction?: boolean
}

/** Migrations by name. They run in the order of their names. */
export type Migrations = Readonly<Record<string, Migration>>

/** Imports each module in a folder as a migration, named after its file. It exports `up` and `down`, or a default with them. */
export async function loadMigrations(folder: string | URL): Promise<Migrations> {
  const path = folder instanceof URL ? fileURLToPath(folder) : resolve(folder)
  const files = await readdir(path).catch((cause) => {
    throw invalidMigration(`Cannot read the migrations in "${path}": ${messageOf(cause)}`)
  })
  const migrations = new Map<string, Migration>()
  for (const file of files.filter((name) => /^[^.].*(?<!\.d)\.m?[jt]s$/.test(name))) {
    const { name } = parse(file)
    if (migrations.has(name)) throw invalidMigration(`Two files in "${path}" are both the migration "${name}".`)
    const module = await import(pathToFileURL(join(path, file)).href).catch((cause) => {
      throw invalidMigration(`Cannot load the migration "${file}": ${messageOf(cause)}`, cause)
    })
    migrations.set(name, module.default ?? module)
  }
  return Object.fromEntries(migrations)
}

export function invalidMigration(message: string, cause?: unknown): CorvelError {
  return new CorvelError('E_INVALID_MIGRATION', message, { cause })
}
