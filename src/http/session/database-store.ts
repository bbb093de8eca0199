import { column, type Database, type Migrations, type Query } from '../../database/index.js'
import { now, nowMs } from '../../support/index.js'
import { merged, type SessionChanges, SessionStore, type StoredSession } from './store.js'

const TABLE = 'corvel_sessions'
const SWEEP_MS = 600_000

export const SESSION_TABLES: Migrations = {
  'sessions-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        id: column.string(64).primary(),
        data: column.text(),
        ended: column.boolean(),
        expires_at: column.instant().index(),
      }),
  },
}

/** Keeps sessions in the app's database. `data` is the JSON of a list of keys and values. */
export class DatabaseSessionStore extends SessionStore {
  readonly #db: Database
  #sweptAt = 0

  constructor(db: Database) {
    super()
    this.#db = db
  }

  async read(id: string): Promise<StoredSession | undefined> {
    const row = await this.#rows().where('id', id).where('expires_at', '>', now()).fromPrimary().first()
    return row
      ? { values: new Map(JSON.parse(String(row.data))), expires: Number(row.expires_at), ended: row.ended === true }
      : undefined
  }

  async write(id: string, changes: SessionChanges, expires: number): Promise<void> {
    const row = this.#rows().where('id', id)
    const merge = async (): Promise<void> => {
      await this.#rows().insertOrIgnore({ id, data: '[]', ended: false, expires_at: new Date(expires) })
      const stored = await row.forUpdate().first()
      const isLive = Number(stored?.expires_at) > nowMs()
      if (isLive && stored?.ended) return
      const values = merged(isLive ? JSON.parse(String(stored?.data)) : [], changes)
      await row.update({ data: JSON.stringify([...values]), ended: false, expires_at: new Date(expires) })
    }
    await this.#db.transaction(merge, { retries: 3 })
    await this.#sweep()
  }

  async end(id: string, expires: number): Promise<void> {
    await this.#rows().upsert({ id, data: '[]', ended: true, expires_at: new Date(expires) }, 'id')
  }

  async #sweep(): Promise<void> {
    if (nowMs() - this.#sweptAt < SWEEP_MS) return
    this.#sweptAt = nowMs()
    await this.#rows().where('expires_at', '<', now()).delete()
  }

  #rows(): Query {
    return this.#db.table(TABLE).withoutListeners()
  }
}
