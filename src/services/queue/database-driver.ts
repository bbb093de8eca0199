import { column, type Database, type Migrations, OwnTables, type Query } from '../../database/index.js'
import { now, nowMs, unpackIfKnown } from '../../support/index.js'
import { DatabaseWorker } from './database-worker.js'
import type { Envelope, FailedJob, Perform, QueueDriver, WorkerSettings } from './driver.js'

const TABLE = 'corvel_jobs'

// `available_at` is when a worker may next take the job: after its delay, its back-off or its lease. A failed job has none.
const TABLES: Migrations = {
  'queue-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        id: column.bigId(),
        name: column.string(),
        payload: column.text(),
        attempts: column.integer(),
        backoff_ms: column.bigint(),
        failures: column.integer().default(0),
        leases: column.integer().default(0),
        available_at: column.instant().nullable().index(),
        failed_at: column.instant().nullable().index(),
        error: column.text().nullable(),
      }),
  },
}

/** Keeps jobs in the app's database. One that is dispatched in a transaction is part of it. */
export class DatabaseQueue implements QueueDriver {
  readonly #tables: OwnTables
  readonly #workers = new Set<DatabaseWorker>()

  constructor(db: Database) {
    this.#tables = new OwnTables(db, TABLES)
  }

  async push({ name, payload, attempts, backoffMs }: Envelope, delayMs: number): Promise<void> {
    await (await this.#jobs()).insert({
      name,
      payload,
      attempts,
      backoff_ms: backoffMs,
      available_at: new Date(nowMs() + delayMs),
    })
    await this.#tables.db.afterCommit(() => this.#wake())
  }

  async work(perform: Perform, settings: WorkerSettings): Promise<() => Promise<void>> {
    const worker = new DatabaseWorker(await this.#jobs(), perform, settings)
    this.#workers.add(worker)
    return () => worker.stop().finally(() => this.#workers.delete(worker))
  }

  async size(): Promise<number> {
    return (await this.#jobs()).whereNull('failed_at').count()
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const rows = await (await this.#jobs()).whereNotNull('failed_at').orderBy('failed_at', 'desc').limit(limit).get()
    return rows.map((row) => ({
      id: String(row.id),
      name: String(row.name),
      payload: unpackIfKnown(String(row.payload)),
      error: String(row.error),
      failedAt: row.failed_at as Date,
    }))
  }

  async retry(id: string): Promise<boolean> {
    const matched = await (await this.#failed(id)).update({
      failures: 0,
      leases: 0,
      available_at: now(),
      failed_at: null,
      error: null,
    })
    this.#wake()
    return matched === 1
  }

  async forget(id: string): Promise<boolean> {
    return (await (await this.#failed(id)).delete()) === 1
  }

  async close(): Promise<void> {}

  #wake(): void {
    for (const worker of this.#workers) worker.wake()
  }

  async #failed(id: string): Promise<Query> {
    return (await this.#jobs()).whereNotNull('failed_at').whereIn('id', /^\d{1,18}$/.test(id) ? [BigInt(id)] : [])
  }

  async #jobs(): Promise<Query> {
    return (await this.#tables.ready())(TABLE)
  }
}
