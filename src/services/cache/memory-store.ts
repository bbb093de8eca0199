import { nowMs } from '../../support/index.js'
import { type CacheStore, sumOf } from './store.js'

const OVERHEAD = 150

interface Entry {
  readonly text: string
  readonly expires: number
  readonly isLock?: boolean
}

/** When it is full, the entries that were used longest ago go first. A lock stays until it is freed. */
export class MemoryCacheStore implements CacheStore {
  readonly #entries = new Map<string, Entry>()
  readonly #maxCharacters: number
  #size = 0

  constructor(maxCharacters: number) {
    this.#maxCharacters = maxCharacters
  }

  async get(key: string): Promise<string | undefined> {
    const entry = this.#live(key)
    if (entry) this.#keep(key, entry)
    return entry?.text
  }

  async set(key: string, text: string, ttlMs?: number): Promise<void> {
    this.#keep(key, { text, expires: expiryOf(ttlMs) })
  }

  async add(key: string, text: string, ttlMs?: number, isLock?: boolean): Promise<boolean> {
    if (this.#live(key)) return false
    this.#keep(key, { text, expires: expiryOf(ttlMs), isLock })
    return true
  }

  async delete(key: string, text?: string): Promise<boolean> {
    const entry = this.#live(key)
    return entry !== undefined && (text ?? entry.text) === entry.text && this.#drop(key)
  }

  async increment(key: string, amount: number, ttlMs?: number): Promise<number> {
    const { text, expires } = this.#live(key) ?? { text: '0', expires: expiryOf(ttlMs) }
    const sum = sumOf(text, amount)
    this.#keep(key, { text: String(sum), expires })
    return sum
  }

  #live(key: string): Entry | undefined {
    const entry = this.#entries.get(key)
    return entry && entry.expires > nowMs() ? entry : undefined
  }

  #keep(key: string, entry: Entry): void {
    this.#drop(key)
    if (entry.text.length + OVERHEAD > this.#maxCharacters && !entry.isLock) return
    this.#entries.set(key, entry)
    this.#size += entry.text.length + OVERHEAD
    for (const oldest of this.#entries.keys()) {
      if (this.#size <= this.#maxCharacters) break
      if (!this.#live(oldest)?.isLock) this.#drop(oldest)
    }
  }

  #drop(key: string): boolean {
    const entry = this.#entries.get(key)
    if (entry) this.#size -= entry.text.length + OVERHEAD
    return this.#entries.delete(key)
  }
}

function expiryOf(ttlMs = Number.POSITIVE_INFINITY): number {
  return nowMs() + ttlMs
}
