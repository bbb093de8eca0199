import { column, type Database, type Migrations, OwnTables } from '../../database/index.js'
import { digestOf } from '../../support/index.js'

/** Where options are kept. Values are packed text. */
export interface OptionStore {
  /** Whether what is read now may yet be rolled back. */
  readonly isTentative: boolean
  read(name: string): Promise<string | undefined>
  all(): Promise<[name: string, text: string][]>
  add(name: string, text: string): Promise<boolean>
  write(name: string, text: string): Promise<void>
  delete(name: string): Promise<boolean>
  /** Calls back once a change can be seen by everyone. */
  whenSettled(callback: () => void): Promise<void>
}

const TABLE = 'corvel_options'

// The key is the name's digest, since MySQL would take "Title" and "title " for one name.
const TABLES: Migrations = {
  'options-1': {
    up: (db) =>
      db.schema.create(TABLE, { digest: column.string(64).primary(), name: column.string(), value: column.text() }),
  },
}

export function databaseOptions(db: Database): OptionStore {
  const tables = new OwnTables(db, TABLES)
  const rowOf = (name: string, value: string): Record<string, string> => ({ digest: digestOf(name), name, value })
  return {
    get isTentative() {
      return db.inTransaction
    },
    read: async (name) =>
      ((await (await tables.ready())(TABLE).where('digest', digestOf(name)).value('value')) as string | null) ??
      undefined,
    all: async () =>
      (await (await tables.ready())(TABLE).get()).map(({ name, value }) => [String(name), String(value)]),
    add: async (name, text) => (await (await tables.ready())(TABLE).insertOrIgnore(rowOf(name, text))) === 1,
    write: async (name, text) => (await tables.ready())(TABLE).upsert(rowOf(name, text), 'digest'),
    delete: async (name) => (await (await tables.ready())(TABLE).where('digest', digestOf(name)).delete()) === 1,
    whenSettled: (callback) => db.afterCommit(callback),
  }
}

export function memoryOptions(): OptionStore {
  const texts = new Map<string, string>()
  return {
    isTentative: false,
    read: async (name) => texts.get(name),
    all: async () => [...texts],
    add: async (name, text) => !texts.has(name) && texts.set(name, text).has(name),
    write: async (name, text) => void texts.set(name, text),
    delete: async (name) => texts.delete(name),
    whenSettled: async (callback) => callback(),
  }
}
