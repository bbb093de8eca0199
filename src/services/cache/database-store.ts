import { column, type Database, type Migrations, OwnTables, type Query, type Row } from '../../database/index.js'
import { now, nowMs } from '../../support/index.js'
import { type CacheStore, sumOf } from './store.js'

const TABLE = 'corvel_cache'
const NEVER = new Date('9999-01-01T00:00:00Z')
const SWEEP_MS = 600_000

const TABLES: Migrations = {
  'cache-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        id: column.string(64).primary(),
        value: column.text(),
        expires_at: column.instant().index(),
      }),
  },
}

export class DatabaseCacheStore implements CacheStore {
  readonly #tables: OwnTables
  #sweptAt = nowMs()

  constructor(db: Database) {
    this.#tables = new OwnTables(db, TABLES)
  }

  async get(key: string): Promise<string | undefined> {
    return ((await (await this.#live(key)).value('value')) as string | null) ?? undefined
  }

  async set(key: string, text: string, ttlMs?: number): Promise<void> {
    await (await this.#rows()).upsert(rowOf(key, text, ttlMs), 'id')
  }

  async add(key: string, text: string, ttlMs?: number): Promise<boolean> {
    const rows = await this.#rows()
    const row = rowOf(key, text, ttlMs)
    return (
      (await rows.insertOrIgnore(row)) === 1 ||
      (await rows.where('id', key).where('expires_at', '<=', now()).update(row)) === 1
    )
  }

  async delete(key: string, text?: string): Promise<boolean> {
    return (await (await this.#live(key)).when(text, (row, held) => row.where('value', held)).delete()) === 1
  }

  async increment(key: string, amount: number, ttlMs?: number): Promise<number> {
    const row = (await this.#rows()).where('id', key)
    const step = async (): Promise<number> => {
      await this.add(key, '0', ttlMs)
      const sum = sumOf(String((await row.forUpdate().value('value')) ?? '0'), amount)
      await row.update({ value: String(sum) })
      return sum
    }
    return this.#tables.db.transaction(step, { retries: 5 })
  }

  async #live(key: string): Promise<Query> {
    return (await this.#rows()).where('id', key).where('expires_at', '>', now())
  }

  async #rows(): Promise<Query> {
    const rows = (await this.#tables.ready())(TABLE)
    if (nowMs() - this.#sweptAt > SWEEP_MS && !this.#tables.db.inTransaction) {
      this.#sweptAt = nowMs()
      await rows.where('expires_at', '<', now()).delete()
    }
    return rows
  }
}

function rowOf(id: string, value: string, ttlMs: number | undefined): Row {
  return {
    id,
    value,
    expires_at: new Date(Math.min(NEVER.getTime(), nowMs() + (ttlMs ?? Number.POSITIVE_INFINITY))),
  }
}
