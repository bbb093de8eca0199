import { setTimeout as sleep } from 'node:timers/promises'
import type { Job, Queue } from 'bullmq'
import { ConnectionError, type Database } from '../../database/index.js'
import { detached, importPeer, unpack } from '../../support/index.js'
import {
  type Envelope,
  type FailedJob,
  MAX_LOST_LEASES,
  type Perform,
  type QueueDriver,
  type WorkerSettings,
} from './driver.js'

const PATIENCE_MS = 3000

type Data = { readonly payload: string }

const library = (): Promise<typeof import('bullmq')> =>
  importPeer(() => import('bullmq'), 'A queue on Redis', 'bullmq ioredis')

/** Keeps jobs in Redis, through BullMQ. One that is dispatched in a transaction is sent after the commit. */
export class BullQueue implements QueueDriver {
  readonly #url: string
  readonly #name: string
  readonly #db: Database | undefined
  #queue: Promise<Queue<Data>> | undefined

  constructor(url: string, name: string, db: Database | undefined) {
    this.#url = url
    this.#name = name
    this.#db = db
  }

  async push({ name, payload, attempts, backoffMs }: Envelope, delay: number): Promise<void> {
    const options = { delay, attempts, backoff: { type: 'exponential', delay: backoffMs }, removeOnComplete: true }
    const add = (): Promise<unknown> => this.#use((queue) => queue.add(name, { payload }, options))
    await (this.#db ? this.#db.afterCommit(add) : add())
  }

  async work(
    perform: Perform,
    { concurrency, leaseMs, graceMs, onError }: WorkerSettings,
  ): Promise<() => Promise<void>> {
    const { Worker } = await library()
    const options = {
      connection: { url: this.#url },
      concurrency,
      lockDuration: leaseMs,
      stalledInterval: leaseMs,
      maxStalledCount: MAX_LOST_LEASES,
    }
    const running = new Set<Promise<void>>()
    const run = ({ name, data, attemptsMade }: Job<Data>): Promise<void> => {
      const attempt = perform({ name, payload: data.payload }, attemptsMade + 1).finally(() => running.delete(attempt))
      running.add(attempt)
      return attempt
    }
    const worker = new Worker<Data>(this.#name, run, options).on('error', onError)
    return async () => {
      // `close()` would wait for ever, and cannot be hurried once it has begun. A job that is cut off is found as stalled.
      const isIdle = await Promise.race([
        worker.pause().then(
          () => true,
          () => false,
        ),
        sleep(graceMs, false, { ref: false }),
      ])
      await worker.close(!isIdle || running.size > 0)
    }
  }

  size(): Promise<number> {
    return this.#use((queue) => queue.getJobCountByTypes('waiting', 'delayed', 'active'))
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const jobs = await this.#use((queue) => queue.getFailed(0, limit - 1))
    return jobs.map(({ id = '', name, data, failedReason, finishedOn = 0 }) => ({
      id,
      name,
      payload: unpack(data.payload),
      error: failedReason,
      failedAt: new Date(finishedOn),
    }))
  }

  retry(id: string): Promise<boolean> {
    return this.#withFailed(id, (job) => job.retry('failed', { resetAttemptsMade: true }))
  }

  forget(id: string): Promise<boolean> {
    return this.#withFailed(id, (job) => job.remove())
  }

  async close(): Promise<void> {
    const queue = await this.#queue?.catch(() => undefined)
    // `close()` says goodbye to the server, and fails or hangs if that is away.
    if (queue) await this.#use(() => queue.close()).catch(() => void queue.disconnect().catch(() => {}))
  }

  #withFailed(id: string, change: (job: Job<Data>) => Promise<void>): Promise<boolean> {
    return this.#use(async (queue) => {
      const job = /^\d+$/.test(id) ? await queue.getJob(id) : undefined
      return job && (await job.isFailed()) ? change(job).then(() => true) : false
    })
  }

  /** While Redis is away BullMQ waits for it, and a request must not. */
  async #use<Result>(work: (queue: Queue<Data>) => Promise<Result>): Promise<Result> {
    this.#queue ??= detached(async () =>
      new (await library()).Queue<Data>(this.#name, { connection: { url: this.#url, maxRetriesPerRequest: 1 } }).on(
        'error',
        () => {},
      ),
    )
    const queue = await this.#queue
    const settled = new AbortController()
    const unreachable = (cause?: unknown): never => {
      throw new ConnectionError(`Cannot reach Redis at ${new URL(this.#url).host}.`, { cause })
    }
    const timeout = sleep(PATIENCE_MS, undefined, { signal: settled.signal }).then(unreachable)
    // Work whose caller has been told that it failed must not be done when Redis comes back.
    const done = queue.waitUntilReady().then(() => (settled.signal.aborted ? unreachable() : work(queue)))
    return Promise.race([done, timeout])
      .catch((error) => (error?.name === 'MaxRetriesPerRequestError' ? unreachable(error) : Promise.reject(error)))
      .finally(() => settled.abort())
  }
}
