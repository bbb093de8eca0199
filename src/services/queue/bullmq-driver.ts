import { setTimeout as sleep } from 'node:timers/promises'
import type { Job, Queue } from 'bullmq'
import type { Redis } from 'ioredis'
import { ConnectionError, type Database } from '../../database/index.js'
import { detached, importPeer, unpackIfKnown } from '../../support/index.js'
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

interface Link {
  readonly queue: Queue<Data>
  readonly client: Redis
}

const library = (): Promise<typeof import('bullmq')> =>
  importPeer(() => import('bullmq'), 'A queue on Redis', 'bullmq ioredis')

/** Keeps jobs in Redis, through BullMQ. One that is dispatched in a transaction is sent after the commit. */
export class BullQueue implements QueueDriver {
  readonly #url: string
  readonly #name: string
  readonly #db: Database | undefined
  #link: Promise<Link> | undefined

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
      payload: unpackIfKnown(data.payload),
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
    ;(await this.#link?.catch(() => undefined))?.client.disconnect()
  }

  #withFailed(id: string, change: (job: Job<Data>) => Promise<void>): Promise<boolean> {
    return this.#use(async (queue) => {
      const job = /^\d+$/.test(id) ? await queue.getJob(id) : undefined
      return job && (await job.isFailed()) ? change(job).then(() => true) : false
    })
  }

  /** While Redis is away BullMQ waits for it, and a request must not. */
  async #use<Result>(work: (queue: Queue<Data>) => Promise<Result>): Promise<Result> {
    this.#link ??= detached(() => this.#connect())
    const { queue, client } = await this.#link
    const timer = setTimeout(() => client.stream.destroy(), PATIENCE_MS)
    try {
      return await work(queue)
    } catch (cause) {
      if (client.status === 'ready') throw cause
      throw new ConnectionError(`Cannot reach Redis at ${new URL(this.#url).host}.`, { cause })
    } finally {
      clearTimeout(timer)
    }
  }

  /** A connection that mended itself would send a job whose dispatch had failed. This one ends, and the next use makes another. */
  async #connect(): Promise<Link> {
    const { Queue } = await library()
    const { Redis } = await import('ioredis')
    const client = new Redis(this.#url, { retryStrategy: () => null })
    client.once('end', () => {
      this.#link = undefined
    })
    return { client, queue: new Queue<Data>(this.#name, { connection: client }).on('error', () => {}) }
  }
}
