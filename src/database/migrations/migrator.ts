import { setTimeout as sleep } from 'node:timers/promises'
import { Ambient, truncate } from '../../support/index.js'
import { type Database, executorOf } from '../database.js'
import { failures } from '../errors.js'
import type { Interceptor } from '../execution/executor.js'
import { MigrationError } from './errors.js'
import { type Entry, Ledger, type Progress } from './ledger.js'
import { invalidMigration, type Migration, type Migrations } from './migration.js'

const LOCK_POLL_MS = 50
const KEPT_STATEMENTS = 50

export interface MigratorOptions {
  /** Where runs are recorded. Default `corvel_migrations`. */
  readonly table?: string
  /** How long to wait while another process migrates. Default 60,000. */
  readonly lockTimeoutMs?: number
}

export interface RunOptions {
  /** Runs a migration that stopped halfway again, from its start. */
  readonly retry?: boolean
}

export interface MigrationStatus {
  readonly name: string
  /** A `partial` one stopped halfway. A `missing` one has run, but is no longer among the migrations. */
  readonly state: 'pending' | 'applied' | 'partial' | 'missing'
  readonly batch: number | null
  readonly ranAt: Date | null
}

const isBookkeeping = new Ambient<boolean>()

/**
 * Runs migrations, one process at a time.
 *
 * @example
 * await new Migrator(db, await loadMigrations('migrations')).up()
 */
export class Migrator {
  readonly #db: Database
  readonly #migrations: ReadonlyMap<string, Migration>
  readonly #ledger: Ledger
  readonly #lockTimeoutMs: number

  constructor(db: Pick<Database, typeof executorOf>, migrations: Migrations, options: MigratorOptions = {}) {
    // Numeric order, so that "10_…" follows "9_…".
    const sorted = Object.entries(migrations).sort(([left], [right]) =>
      left.localeCompare(right, 'en', { numeric: true }),
    )
    const broken = sorted.find(([, migration]) => typeof migration?.up !== 'function')
    if (broken) throw invalidMigration(`The migration "${broken[0]}" has no up() function.`)
    this.#db = db as Database
    this.#migrations = new Map(sorted)
    this.#ledger = new Ledger(this.#db, options.table ?? 'corvel_migrations')
    this.#lockTimeoutMs = options.lockTimeoutMs ?? 60_000
  }

  /**
   * Runs the pending migrations as one batch, and gives their names.
   *
   * @throws {MigrationError} when one fails. Those before it stay applied.
   */
  up(options: RunOptions = {}): Promise<string[]> {
    return this.#locked('up', options, async (entries) => {
      const done = entries.filter(({ progress }) => !progress)
      const batch = Math.max(0, ...done.map((entry) => entry.batch)) + 1
      const pending = [...this.#migrations].filter(([name]) => !done.some((entry) => entry.name === name))
      for (const [name, migration] of pending) await this.#run(name, migration, 'up', batch)
      return pending.map(([name]) => name)
    })
  }

  /** Undoes the last batch, or the last `steps` migrations, and gives their names. */
  rollback({ steps, ...options }: RunOptions & { readonly steps?: number } = {}): Promise<string[]> {
    return this.#locked('down', options, async (entries) => {
      if (steps !== undefined && !(steps >= 0)) throw invalidMigration('steps is a number of migrations, 0 or more.')
      const newest = entries.toReversed()
      const chosen =
        steps === undefined ? newest.filter(({ batch }) => batch === newest[0]?.batch) : newest.slice(0, steps)
      const runs = chosen.map(({ name, batch }) => {
        const migration = this.#migrations.get(name)
        if (migration?.down) return { name, batch, migration }
        throw invalidMigration(
          `The migration "${name}" ${migration ? 'has no down()' : 'is missing'}, so nothing was rolled back.`,
        )
      })
      for (const { name, migration, batch } of runs) await this.#run(name, migration, 'down', batch)
      return runs.map(({ name }) => name)
    })
  }

  /** Those that have run, in that order, and then those that have not. It changes nothing. */
  async status(): Promise<MigrationStatus[]> {
    const entries = await this.#ledger.entries()
    const pending = [...this.#migrations.keys()].filter((name) => !entries.some((entry) => entry.name === name))
    return [
      ...entries.map(({ name, batch, ran_at, progress }): MigrationStatus => {
        const state = progress ? 'partial' : this.#migrations.has(name) ? 'applied' : 'missing'
        return { name, state, batch, ranAt: ran_at }
      }),
      ...pending.map((name): MigrationStatus => ({ name, state: 'pending', batch: null, ranAt: null })),
    ]
  }

  async #locked(
    direction: Progress['direction'],
    { retry }: RunOptions,
    work: (entries: Entry[]) => Promise<string[]>,
  ): Promise<string[]> {
    const unlock = await this.#lock()
    try {
      await this.#ledger.create()
      const entries = await this.#ledger.entries()
      for (const { name, progress } of entries) {
        if (progress && !(retry && progress.direction === direction)) throw MigrationError.partial(name, progress)
      }
      return await work(entries)
    } finally {
      await unlock()
    }
  }

  async #lock(): Promise<() => unknown> {
    const { engine, settings } = this.#db[executorOf].resources
    const deadline = performance.now() + this.#lockTimeoutMs
    do {
      const unlock = await engine.driver.tryLock(settings, 'migrating')
      if (unlock) return unlock
      await sleep(LOCK_POLL_MS)
    } while (performance.now() < deadline)
    throw failures.lock(
      `Another process has been migrating for ${this.#lockTimeoutMs} ms. Wait for it, or raise lockTimeoutMs.`,
    )
  }

  async #run(name: string, migration: Migration, direction: Progress['direction'], batch: number): Promise<void> {
    const executor = this.#db[executorOf]
    if (executor.isPretending) return void (await migration[direction]?.(this.#db))
    const editor = executor.resources.engine.editor(executor)
    const work = async (): Promise<void> => {
      await migration[direction]?.(this.#db)
      await isBookkeeping.run(true, () =>
        direction === 'up' ? this.#ledger.write(name, batch, null) : this.#ledger.remove(name),
      )
    }

    let progress: Progress | undefined
    // With no transaction, each statement is written down as it takes effect, so that not even a kill can hide it.
    const note: Interceptor = async (statement, purpose, run) => {
      const result = await run()
      if ((purpose !== 'write' && purpose !== 'schema') || isBookkeeping.get()) return result
      await this.#db.afterCommit(() => {
        const statements = [...(progress?.statements ?? []), truncate(statement.sql, 300)].slice(-KEPT_STATEMENTS)
        progress = { direction, count: (progress?.count ?? 0) + 1, statements }
        return isBookkeeping.run(true, () => this.#ledger.write(name, batch, progress ?? null))
      })
      return result
    }
    try {
      await (editor.isTransactional && migration.transaction !== false
        ? editor.atomically(work)
        : executor.intercept(note, work))
    } catch (error) {
      throw MigrationError.failed(name, error, progress)
    }
  }
}
