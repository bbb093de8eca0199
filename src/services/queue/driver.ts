/** A job as it is stored. Its `payload` is packed text. */
export interface Envelope {
  readonly name: string
  readonly payload: string
  readonly attempts: number
  readonly backoffMs: number
}

export interface FailedJob {
  readonly id: string
  readonly name: string
  readonly payload: unknown
  readonly error: string
  readonly failedAt: Date
}

/** Runs one attempt, and rejects if it failed. */
export type Perform = (job: Pick<Envelope, 'name' | 'payload'>, attempt: number) => Promise<void>

export interface WorkerSettings {
  readonly concurrency: number
  /** How long a job stays a silent worker's. A live worker renews it. */
  readonly leaseMs: number
  /** How long stopping waits for the jobs that are running. */
  readonly graceMs: number
  readonly onError: (error: unknown) => void
}

/** A job whose worker has died this often is taken to be what kills it. */
export const MAX_LOST_LEASES = 25

export interface QueueDriver {
  /** In a transaction, the job must start after the commit, and never after a rollback. */
  push(job: Envelope, delayMs: number): Promise<void>
  /** Starts a worker, and gives the function that stops it. */
  work(perform: Perform, settings: WorkerSettings): Promise<() => Promise<void>>
  /** How many jobs are waiting, delayed or running. */
  size(): Promise<number>
  /** The latest first. */
  failed(limit: number): Promise<FailedJob[]>
  retry(id: string): Promise<boolean>
  forget(id: string): Promise<boolean>
  close(): Promise<void>
}
