import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises'
import { type Query, type Row, sql } from '../../database/index.js'
import { messageOf, truncate } from '../../support/index.js'
import { MAX_LOST_LEASES, type Perform, type WorkerSettings } from './driver.js'

const POLL_MS = 500
const MAX_BACKOFF_MS = 7 * 86_400_000

/** Takes jobs from the table and runs them. `leases` counts up with each taking, so it also says whose a job is. */
export class DatabaseWorker {
  readonly #jobs: Query
  readonly #perform: Perform
  readonly #settings: WorkerSettings
  /** Each running job's row, as long as it is still this worker's. */
  readonly #running = new Map<Query, Promise<void>>()
  readonly #loop: Promise<void>
  readonly #renewer: NodeJS.Timeout
  #nap = new AbortController()
  #state: 'working' | 'stopping' | 'stopped' = 'working'

  constructor(jobs: Query, perform: Perform, settings: WorkerSettings) {
    this.#jobs = jobs
    this.#perform = perform
    this.#settings = settings
    this.#renewer = setInterval(() => void this.#setAvailable(settings.leaseMs), settings.leaseMs / 3)
    this.#loop = this.#work()
  }

  wake(): void {
    this.#nap.abort()
  }

  /** Lets the running jobs finish. Any that outlast the grace period are left for another worker. */
  async stop(): Promise<void> {
    this.#state = 'stopping'
    this.wake()
    await this.#loop
    await Promise.race([Promise.all(this.#running.values()), sleep(this.#settings.graceMs, undefined, { ref: false })])
    this.#state = 'stopped'
    clearInterval(this.#renewer)
    await this.#setAvailable(0)
  }

  async #work(): Promise<void> {
    while (this.#state === 'working') {
      this.#nap = new AbortController()
      const hasMore = await this.#take().catch(this.#settings.onError)
      await (hasMore ? breathe() : sleep(POLL_MS, undefined, { signal: this.#nap.signal }).catch(() => breathe()))
    }
  }

  /** Gives whether there may be more to take at once. */
  async #take(): Promise<boolean> {
    const { concurrency, leaseMs } = this.#settings
    const free = concurrency - this.#running.size
    const time = new Date()
    const due = this.#jobs.where('available_at', '<=', time)
    // This hides the index. Through it, MySQL would lock in the other order than a delete by key does, and deadlock.
    const stillDue = this.#jobs.where(sql`coalesce(available_at, available_at)`, '<=', time)
    const rows = free > 0 ? await due.orderBy('available_at').orderBy('id').limit(free).get() : []
    for (const row of rows) {
      const leases = Number(row.leases) + 1
      // Of several workers that saw the row, the update matches for one.
      if (
        (await stillDue.where({ id: row.id, leases: row.leases }).update({ leases, available_at: later(leaseMs) })) ===
        0
      )
        continue
      const own = this.#jobs.where({ id: row.id, leases, failures: row.failures }).whereNull('failed_at')
      const done = (): void => {
        this.#running.delete(own)
        this.wake()
      }
      this.#running.set(own, this.#run(row, own).catch(this.#settings.onError).finally(done))
    }
    return rows.length > 0 && this.#running.size < concurrency
  }

  async #run(row: Row, own: Query): Promise<void> {
    const failures = Number(row.failures) + 1
    const isPoison = Number(row.leases) - Number(row.failures) >= MAX_LOST_LEASES
    try {
      if (isPoison) throw new Error(`Its worker died ${MAX_LOST_LEASES} times.`)
      await this.#perform({ name: String(row.name), payload: String(row.payload) }, failures)
    } catch (thrown) {
      if (this.#state === 'stopped') return
      const error = truncate(messageOf(thrown).replaceAll('\0', ''), 10_000)
      const isLast = isPoison || failures >= Number(row.attempts)
      const pause = Math.min(Number(row.backoff_ms) * 2 ** (failures - 1) || 0, MAX_BACKOFF_MS)
      await own.update({
        failures,
        error,
        available_at: isLast ? null : later(pause),
        failed_at: isLast ? new Date() : null,
      })
      return
    }
    if (this.#state !== 'stopped') await own.delete()
  }

  async #setAvailable(inMs: number): Promise<void> {
    await Promise.all(Array.from(this.#running.keys(), (own) => own.update({ available_at: later(inMs) }))).catch(
      this.#settings.onError,
    )
  }
}

function later(ms: number): Date {
  return new Date(Date.now() + ms)
}
