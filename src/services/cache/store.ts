import { CorvelError } from '../../support/index.js'

/** Where a cache keeps packed text. Each call is atomic. With no `ttlMs`, an entry stays until it is removed. */
export interface CacheStore {
  get(key: string): Promise<string | undefined>
  set(key: string, text: string, ttlMs?: number): Promise<void>
  /** Sets an entry unless there is one, and gives whether it did. */
  add(key: string, text: string, ttlMs?: number, isLock?: boolean): Promise<boolean>
  /** With `text`, only if that is what the entry holds. Gives whether it was there. */
  delete(key: string, text?: string): Promise<boolean>
  /** `ttlMs` counts from when the entry is made. */
  increment(key: string, amount: number, ttlMs?: number): Promise<number>
}

export function sumOf(text: string, amount: number): number {
  if (/^-?\d+$/.test(text)) return Number(text) + amount
  throw notACounter()
}

export function notACounter(cause?: unknown): CorvelError {
  return new CorvelError('E_INVALID_VALUE', 'This entry is no whole number, so it cannot be incremented.', { cause })
}
