import { nowMs } from '../../support/index.js'
import { merged, type SessionChanges, SessionStore, type StoredSession } from './store.js'

const MAX_CHARACTERS = 50_000_000
const OVERHEAD = 300
const LARGE = 4000

/**
 * Keeps sessions in this process. When it is full, those that were written longest ago go first, and large ones
 * before any other, so that a few huge failed forms sign nobody out.
 */
export class MemorySessionStore extends SessionStore {
  readonly #sessions = new Map<string, StoredSession & { readonly size: number }>()
  readonly #large = new Set<string>()
  #size = 0

  async read(id: string): Promise<StoredSession | undefined> {
    return this.#live(id)
  }

  async write(id: string, changes: SessionChanges, expires: number): Promise<void> {
    const stored = this.#live(id)
    if (!stored?.ended) this.#keep(id, { values: merged(stored?.values ?? [], changes), expires, ended: false })
  }

  async end(id: string, expires: number): Promise<void> {
    this.#keep(id, { values: new Map(), expires, ended: true })
  }

  #live(id: string): StoredSession | undefined {
    const stored = this.#sessions.get(id)
    return stored && stored.expires > nowMs() ? stored : undefined
  }

  #keep(id: string, session: StoredSession): void {
    const size = [...session.values.values()].reduce((total, text) => total + text.length, OVERHEAD)
    this.#drop(id)
    this.#sessions.set(id, { ...session, size })
    this.#size += size
    if (size > LARGE) this.#large.add(id)
    for (const oldest of this.#large) {
      if (this.#size <= MAX_CHARACTERS) break
      this.#drop(oldest)
    }
    for (const oldest of this.#sessions.keys()) {
      if (this.#size <= MAX_CHARACTERS && this.#live(oldest)) break
      this.#drop(oldest)
    }
  }

  #drop(id: string): void {
    this.#size -= this.#sessions.get(id)?.size ?? 0
    this.#sessions.delete(id)
    this.#large.delete(id)
  }
}
