import type { Container, Provider } from '../../container/index.js'
import { Database, RedisConnection } from '../../database/index.js'
import { Background, CorvelError, choose, pack, unpack } from '../../support/index.js'
import { BullQueue } from './bullmq-driver.js'
import { DatabaseQueue } from './database-driver.js'
import type { QueueDriver } from './driver.js'
import type { Job } from './job.js'
import { type DispatchOptions, JobQueue } from './queue.js'

export type { FailedJob } from './driver.js'
export { instanceJob, type QueueAs } from './instance-job.js'
export { type Job, type JobContext, type JobOptions, job } from './job.js'
export { type DispatchOptions, JobQueue, Queue } from './queue.js'

export interface QueueConfig {
  readonly jobs?: readonly Job[]
  /** Default `database`. `redis` is BullMQ. */
  readonly store?: 'database' | 'redis'
  /** On Redis, the queue's name. Give each app that shares a server its own. Default `corvel`. */
  readonly name?: string
  /** How many jobs one worker runs at once. Default 5. */
  readonly concurrency?: number
  /** How soon another worker takes the job of one that has died. Default 30. */
  readonly leaseSeconds?: number
  /** How long closing waits for the jobs that are running. Default 10. */
  readonly graceSeconds?: number
}

export function queueProvider({
  jobs = [],
  store = 'database',
  name = 'corvel',
  concurrency = 5,
  leaseSeconds = 30,
  graceSeconds = 10,
}: QueueConfig = {}): Provider {
  if (!(Number.isInteger(concurrency) && concurrency > 0 && leaseSeconds > 0))
    throw new CorvelError('E_INVALID_CONFIG', "The queue's concurrency and leaseSeconds must be above 0.")
  const make = choose<(container: Container) => QueueDriver>("The queue's store", store, {
    database: (container) => new DatabaseQueue(container.make(Database)),
    redis: (container) =>
      new BullQueue(
        container.make(RedisConnection).url,
        name,
        container.has(Database) ? container.make(Database) : undefined,
      ),
  })
  return {
    register: (container) =>
      void container.singleton(JobQueue, () =>
        jobs.reduce((queue, each) => queue.register(each), new JobQueue(container, () => make(container))),
      ),
    async boot(container) {
      const queue = container.make(JobQueue)
      container
        .make(Background)
        .add(() => queue.work({ concurrency, leaseMs: leaseSeconds * 1000, graceMs: graceSeconds * 1000 }))
      // This makes the table now, rather than inside the transaction of the first dispatch.
      if (jobs.length > 0 && store === 'database') await queue.size()
    },
  }
}

export interface FakeQueue extends Pick<JobQueue, 'dispatch'> {
  readonly dispatched: { readonly name: string; readonly payload: unknown; readonly delaySeconds: number }[]
  /** Runs what has been dispatched, delayed or not, and whatever that dispatches. */
  drain(): Promise<void>
}

/** Notes each job in `dispatched`, and runs none until `drain()`. For `swap(Queue, …)`. */
export function fakeQueue(): FakeQueue {
  const dispatched: FakeQueue['dispatched'] = []
  const waiting: (() => unknown)[] = []
  return {
    dispatched,
    async dispatch<Payload>(job: Job<Payload>, given: Payload, { delaySeconds = 0 }: DispatchOptions = {}) {
      const payload = unpack(pack(given)) as Payload
      dispatched.push({ name: job.name, payload, delaySeconds })
      waiting.push(() => job.handle(payload, { attempt: 1, signal: new AbortController().signal }))
    },
    async drain() {
      for (let run = waiting.shift(); run; run = waiting.shift()) await run()
    },
  }
}
