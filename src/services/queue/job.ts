import { CorvelError } from '../../support/index.js'

export interface JobOptions {
  /** How many times it may fail before it is kept as failed. Default 3. */
  readonly attempts?: number
  /** The wait before the second attempt. It doubles each time. Default 10. */
  readonly backoffSeconds?: number
  /** After this long its `signal` fires, and the attempt has failed. Default 300. */
  readonly timeoutSeconds?: number
}

export interface JobContext {
  /** Counts from 1. */
  readonly attempt: number
  /** Fires when the job's time is up, or its worker stops. JavaScript cannot stop it from outside, so pass this to what it waits for. */
  readonly signal: AbortSignal
}

export interface Job<Payload = never> extends Required<JobOptions> {
  /** It is stored with each job, so it must not change while any are waiting. */
  readonly name: string
  readonly handle: (payload: Payload, context: JobContext) => unknown
}

/**
 * Work for the queue. It runs at least once, so it must bear running twice.
 *
 * @example
 * const sendWelcome = job('send-welcome', async ({ id }: { id: number }) => {}, { attempts: 5 })
 */
export function job<Payload = void>(
  name: string,
  handle: (payload: Payload, context: JobContext) => unknown,
  options: JobOptions = {},
): Job<Payload> {
  const { attempts = 3, backoffSeconds = 10, timeoutSeconds = 300 } = options
  const isValid =
    typeof name === 'string' &&
    /^.{1,255}$/.test(name) &&
    typeof handle === 'function' &&
    Number.isInteger(attempts) &&
    attempts >= 1 &&
    Number.isFinite(backoffSeconds) &&
    backoffSeconds >= 0 &&
    timeoutSeconds > 0
  if (isValid) return { name, handle, attempts, backoffSeconds, timeoutSeconds }
  throw new CorvelError(
    'E_INVALID_JOB',
    'job() takes a name and a function. Its attempts are a whole number above 0, its timeout is above 0, and its back-off is 0 or more.',
  )
}
