import { currentClock } from '../support/index.js'

/** A clock that moves only when it is told to. */
export interface TestClock {
  set(moment: Date | string): void
  advance(ms: number): void
}

/**
 * Stops `now()` at a moment, inside one callback. Timestamps, sessions and signed URLs go by it; `Date` and timers do not.
 *
 * @example
 * await withClock('2026-03-01T12:00:00Z', async (clock) => clock.advance(60_000))
 */
export function withClock<Result>(start: Date | string, callback: (clock: TestClock) => Result): Result {
  let time = timeOf(start)
  const clock: TestClock = {
    set(moment) {
      time = timeOf(moment)
    },
    advance(ms) {
      time = timeOf(new Date(time + ms))
    },
  }
  return currentClock.run(
    () => new Date(time),
    () => callback(clock),
  )
}

function timeOf(moment: Date | string): number {
  const time = new Date(moment).getTime()
  if (Number.isNaN(time)) throw new RangeError(`"${moment}" is not a moment in time.`)
  return time
}
