import { inject } from '../container/index.js'
import { Database, type executorOf } from '../database/index.js'
import { CorvelError } from '../support/index.js'

/** A database, whatever its tables' types. */
export type AnyDatabase = Pick<Database, typeof executorOf>

let fallback: Database | undefined

/** Gives models their database outside an app, as in a script. Inside an app, the app's own wins. */
export function setDefaultConnection(db: AnyDatabase | undefined): void {
  fallback = db as Database | undefined
}

export function databaseFor(connection: string | AnyDatabase | undefined): Database {
  if (typeof connection === 'object') return connection as Database
  const db = inject.optional(Database) ?? fallback
  if (db) return connection === undefined ? db : db.connection(connection)
  throw new CorvelError(
    'E_NO_DATABASE',
    'Models have no database here. Give createApp() one, or in a script call setDefaultConnection(db).',
  )
}
