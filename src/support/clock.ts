import { Ambient } from './ambient.js'

/** Set only by tests and seeders, for the length of a callback. */
export const currentClock = new Ambient<() => Date>()

/** The present moment. Unlike `new Date()`, a test can set it. */
export function now(): Date {
  return currentClock.get()?.() ?? new Date()
}

/** The same, in milliseconds. */
export function nowMs(): number {
  return currentClock.get()?.().getTime() ?? Date.now()
}

/** The delay to give a timer. One set for longer than about 24 days would fire at once. */
export function timerMs(seconds: number): number {
  return Math.min(seconds * 1000, 2 ** 31 - 1)
}
