import { mkdirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import type Sqlite from 'better-sqlite3'
import { codeOf, messageOf } from '../../../support/index.js'
import type { Settings } from '../../config/settings.js'
import { UNICODE_LOWER } from '../../dialects/sqlite/dialect.js'
import { ConnectionError } from '../../errors.js'
import { type Driver, plain } from '../driver.js'
import { SqliteConnection } from './connection.js'

const MEMORY = ':memory:'
// SQLite's own wait blocks the whole process. It is kept short, and the connection waits for the rest asynchronously.
const BLOCKING_WAIT_MS = 20

// An in-memory database lives in one process, and belongs to the one Settings object that opened it.
const lockedInMemory = new WeakSet<Settings>()

export const sqliteDriver: Driver = {
  singleConnection: true,

  async connect(settings) {
    const { file = MEMORY, readOnly = false } = settings
    const owned = !readOnly && !settings.existing
    let database: Sqlite.Database | undefined
    try {
      if (file !== MEMORY) checkPath(file, owned)
      database = await open(file, {
        readonly: readOnly && file !== MEMORY,
        fileMustExist: !owned,
        timeout: Math.min(BLOCKING_WAIT_MS, settings.busyTimeoutMs),
      })
      database.function(UNICODE_LOWER, { deterministic: true }, (text) =>
        text === null ? null : String(text).toLowerCase(),
      )

      const connection = new SqliteConnection(database, settings)
      // Opening reads nothing. The first read is what finds that a file is no database.
      await connection.run(plain('select count(*) from sqlite_schema'))
      await connection.run(plain('pragma foreign_keys = on'))
      if (owned) await connection.run(plain('pragma journal_mode = wal'))
      return connection
    } catch (error) {
      database?.close()
      if (error instanceof ConnectionError) throw error
      const isForeign = error instanceof Error && codeOf(error.cause) === 'SQLITE_NOTADB'
      const message = isForeign ? `"${file}" is not a SQLite database.` : `Cannot open "${file}": ${messageOf(error)}`
      throw new ConnectionError(message, { cause: error })
    }
  },

  async tryLock(settings, name) {
    if (settings.file === MEMORY) {
      if (lockedInMemory.has(settings)) return undefined
      lockedInMemory.add(settings)
      return () => void lockedInMemory.delete(settings)
    }
    // A transaction on an empty file beside the database: the operating system ends it if the process dies.
    const file = `${settings.file}-${name}`
    let lock: Sqlite.Database | undefined
    try {
      // This may come before the first connection, and so before the folder is there.
      checkPath(settings.file ?? file, !settings.readOnly && !settings.existing)
      lock = await open(file, { timeout: 0 })
      lock.exec('pragma journal_mode = memory; begin immediate')
      return () => void lock?.close()
    } catch (error) {
      lock?.close()
      if (codeOf(error) === 'SQLITE_BUSY') return undefined
      if (error instanceof ConnectionError) throw error
      throw new ConnectionError(`Cannot open "${file}": ${messageOf(error)}`, { cause: error })
    }
  },
}

async function open(file: string, options: Sqlite.Options): Promise<Sqlite.Database> {
  const { default: Database } = await import('better-sqlite3')
  return new Database(file, options).defaultSafeIntegers()
}

function checkPath(file: string, owned: boolean): void {
  const stats = statSync(file, { throwIfNoEntry: false })
  if (stats?.isDirectory()) throw new ConnectionError(`"${file}" is a folder, not a SQLite database.`)
  if (stats) return
  if (!owned) throw new ConnectionError(`There is no file at "${file}". Check the path.`)
  mkdirSync(dirname(file), { recursive: true })
}
