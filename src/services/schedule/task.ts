import type { Cron } from 'croner'
import { CorvelError, lazyLibrary, messageOf } from '../../support/index.js'

const croner = lazyLibrary<typeof import('croner')>('croner')

export interface Task {
  readonly name: string
  readonly run: () => unknown
  /** When it is next due, after a moment. */
  next(after: Date): Date | null
}

/**
 * Work that runs by the clock, in one process however many are up.
 *
 * @example
 * task('digest', '0 8 * * mon', () => Queue.dispatch(sendDigest, undefined), { timeZone: 'Europe/Paris' })
 */
export function task(
  name: string,
  pattern: string,
  run: () => unknown,
  { timeZone = 'UTC' }: { readonly timeZone?: string } = {},
): Task {
  if (typeof run !== 'function')
    throw new CorvelError('E_INVALID_TASK', 'task() takes a name, a pattern and a function.')
  let cron: Cron
  try {
    cron = new (croner().Cron)(pattern, { timezone: timeZone })
    cron.nextRun()
  } catch (cause) {
    throw new CorvelError(
      'E_INVALID_TASK',
      `The task "${name}" has a pattern or a time zone that is not valid: ${messageOf(cause)}`,
      { cause },
    )
  }
  return { name, run, next: (after) => cron.nextRun(after) }
}
