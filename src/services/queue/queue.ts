import { type Container, facade } from '../../container/index.js'
import { CorvelError, detached, Logger, messageOf, pack, timerMs, unpack } from '../../support/index.js'
import type { Envelope, FailedJob, QueueDriver, WorkerSettings } from './driver.js'
import type { Job } from './job.js'

export interface DispatchOptions {
  readonly delaySeconds?: number
}

/** Runs jobs later, in this process or another, at least once each. */
export class JobQueue {
  readonly #container: Container
  readonly #makeDriver: () => QueueDriver
  readonly #jobs = new Map<string, Job>()
  readonly #running = new Set<AbortController>()
  #driver: QueueDriver | undefined

  /** @private The app makes it. */
  constructor(container: Container, makeDriver: () => QueueDriver) {
    this.#container = container
    this.#makeDriver = makeDriver
  }

  /** The names of the jobs that it knows. */
  get jobNames(): string[] {
    return [...this.#jobs.keys()]
  }

  /** Makes a job known by its name. Every process that works must know every job, so do it while the app boots. */
  register(job: Job): this {
    if ((this.#jobs.get(job.name) ?? job) !== job)
      throw new CorvelError('E_INVALID_JOB', `There are two jobs named "${job.name}".`)
    this.#jobs.set(job.name, job)
    return this
  }

  /** In a transaction, the job starts after the commit, and never after a rollback. */
  async dispatch<Payload>(
    job: Job<Payload>,
    payload: NoInfer<Payload>,
    { delaySeconds = 0 }: DispatchOptions = {},
  ): Promise<void> {
    if (!this.#jobs.has(job?.name)) throw unknownJob(job?.name)
    if (!(delaySeconds >= 0 && Number.isFinite(delaySeconds)))
      throw new CorvelError('E_INVALID_JOB', 'delaySeconds is a number, 0 or more.')
    const envelope: Envelope = {
      name: job.name,
      payload: pack(payload),
      attempts: job.attempts,
      backoffMs: Math.round(job.backoffSeconds * 1000),
    }
    await this.#driven().push(envelope, Math.round(delaySeconds * 1000))
  }

  /** How many jobs are waiting, delayed or running. */
  size(): Promise<number> {
    return this.#driven().size()
  }

  /** The jobs that have used up their attempts, the latest first. */
  failed({ limit = 100 }: { readonly limit?: number } = {}): Promise<FailedJob[]> {
    return this.#driven().failed(Math.max(1, limit))
  }

  /** Gives a failed job all its attempts again. Gives whether there was one with that id. */
  retry(id: string): Promise<boolean> {
    return this.#driven().retry(id)
  }

  forget(id: string): Promise<boolean> {
    return this.#driven().forget(id)
  }

  /** Starts a worker, unless there is no job to know of. An app does this when it listens, or in `app.work()`. @internal */
  async work(settings: Omit<WorkerSettings, 'onError'>): Promise<() => Promise<void>> {
    if (this.#jobs.size === 0) return async () => {}
    const onError = (error: unknown): void =>
      this.#container.make(Logger).error(`The queue's worker: ${messageOf(error)}`, { err: error })
    const stop = await detached(() =>
      this.#driven().work((job, attempt) => this.#perform(job, attempt), { ...settings, onError }),
    )
    return () =>
      stop().finally(() => {
        for (const each of this.#running)
          each.abort(new CorvelError('E_JOB_STOPPED', 'The worker stopped before the job had ended.'))
      })
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#driver?.close()
  }

  async #perform({ name, payload }: Pick<Envelope, 'name' | 'payload'>, attempt: number): Promise<void> {
    const job = this.#jobs.get(name)
    const timeUp = new AbortController()
    this.#running.add(timeUp)
    let timer: NodeJS.Timeout | undefined
    try {
      if (!job) throw unknownJob(name)
      await new Promise((resolve, reject) => {
        const expire = (): void => {
          const error = new CorvelError('E_JOB_TIMEOUT', `The job took more than ${job.timeoutSeconds} seconds.`)
          reject(error)
          timeUp.abort(error)
        }
        timer = setTimeout(expire, timerMs(job.timeoutSeconds)).unref()
        detached(() =>
          this.#container.run(() => job.handle(unpack(payload) as never, { attempt, signal: timeUp.signal })),
        ).then(resolve, reject)
      })
    } catch (error) {
      this.#container.make(Logger).error(messageOf(error), { job: name, attempt, err: error })
      throw error instanceof Error ? error : new Error(messageOf(error))
    } finally {
      clearTimeout(timer)
      this.#running.delete(timeUp)
    }
  }

  #driven(): QueueDriver {
    this.#driver ??= this.#makeDriver()
    return this.#driver
  }
}

/** The current app's queue. */
export const Queue: JobQueue = facade(JobQueue)

function unknownJob(name: string): CorvelError {
  return new CorvelError('E_UNKNOWN_JOB', `This app knows no job "${name}". List it in createApp({ queue: { jobs } }).`)
}
