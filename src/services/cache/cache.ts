import { setTimeout as sleep } from 'node:timers/promises'
import { facade } from '../../container/index.js'
import { type Database, executorOf } from '../../database/index.js'
import {
  type Awaitable,
  CorvelError,
  digestOf,
  isPlainObject,
  kindOf,
  pack,
  randomToken,
  unpack,
} from '../../support/index.js'
import type { CacheStore } from './store.js'

const POLL_MS = 25
// How long other processes wait for the one that is computing a value, before they take it to have died.
const COMPUTE_MS = 30_000

export interface Expiry {
  /** Without it, the entry stays until it is deleted, or the store needs the room. */
  readonly ttlSeconds?: number
}

export interface LockOptions {
  /** When the lock frees itself, should its holder die. Make it longer than the work. Default 30. */
  readonly ttlSeconds?: number
  /** How long to wait for it. Default 10. */
  readonly waitSeconds?: number
}

/** Values that can be made again, kept for a while. Each comes back as the type that went in. */
export class CacheRepository {
  readonly #store: CacheStore
  readonly #db: Database | undefined
  readonly #computing = new Map<string, Promise<string>>()

  /** @private The app makes it. */
  constructor(store: CacheStore, db?: Database) {
    this.#db = db
    this.#store = store
  }

  get<Value = unknown>(key: string): Promise<Value | undefined>
  get<Value>(key: string, fallback: Value): Promise<Value>
  async get(key: string, fallback?: unknown): Promise<unknown> {
    const text = await this.#store.get(idOf('value', key))
    return text === undefined ? fallback : unpack(text)
  }

  async has(key: string): Promise<boolean> {
    return (await this.#store.get(idOf('value', key))) !== undefined
  }

  async set(key: string, value: unknown, expiry?: Expiry): Promise<void> {
    await this.#store.set(idOf('value', key), pack(value), ttlOf(expiry))
  }

  /** Sets an entry unless there is one, and gives whether it did. */
  async add(key: string, value: unknown, expiry?: Expiry): Promise<boolean> {
    return this.#store.add(idOf('value', key), pack(value), ttlOf(expiry))
  }

  /** Gives whether it was there. */
  async delete(key: string): Promise<boolean> {
    return this.#store.delete(idOf('value', key))
  }

  /** Adds to a whole number in one step, starting from 0, and gives the sum. The expiry counts from the first call. */
  async increment(key: string, amount = 1, expiry?: Expiry): Promise<number> {
    if (!Number.isSafeInteger(amount)) throw new CorvelError('E_INVALID_VALUE', 'increment() takes a whole number.')
    return this.#store.increment(idOf('value', key), amount, ttlOf(expiry))
  }

  /**
   * The entry, or else what `compute` gives. However many ask at once, in however many processes, it is computed once.
   * A caller in a transaction computes for itself, since whoever it waited for might need its connection or its locks.
   */
  async remember<Value>(key: string, expiry: Expiry, compute: () => Awaitable<Value>): Promise<Value> {
    const [id, ttlMs] = [idOf('value', key), ttlOf(expiry)]
    const found = await this.#store.get(id)
    if (found !== undefined) return unpack(found) as Value
    const fill = async (): Promise<string> => {
      const known = await this.#store.get(id)
      const text = known ?? pack(await compute())
      if (known === undefined) await this.#store.add(id, text, ttlMs)
      return text
    }
    if (this.#isInTransaction()) return unpack(await fill()) as Value
    const computing =
      this.#computing.get(id) ??
      this.#holding(idOf('computing', key), COMPUTE_MS, Number.POSITIVE_INFINITY, fill).finally(() =>
        this.#computing.delete(id),
      )
    this.#computing.set(id, computing)
    return unpack(await computing) as Value
  }

  /**
   * Runs a callback while no one else holds the lock of that name.
   *
   * @throws `E_LOCK_TIMEOUT` when it does not come free in time.
   */
  async lock<Result>(
    name: string,
    work: () => Awaitable<Result>,
    { ttlSeconds = 30, waitSeconds = 10 }: LockOptions = {},
  ): Promise<Result> {
    return this.#holding(idOf('lock', name), ttlOf({ ttlSeconds }), waitSeconds * 1000, work)
  }

  #isInTransaction(): boolean {
    const transaction = this.#db?.[executorOf].transaction
    return transaction !== undefined && !transaction.isSandbox
  }

  async #holding<Result>(
    id: string,
    ttlMs: number | undefined,
    waitMs: number,
    work: () => Awaitable<Result>,
  ): Promise<Result> {
    const holder = randomToken()
    const deadline = performance.now() + waitMs
    while (!(await this.#store.add(id, holder, ttlMs, true))) {
      if (performance.now() >= deadline)
        throw new CorvelError('E_LOCK_TIMEOUT', `The lock did not come free in ${waitMs} ms.`, { status: 503 })
      await sleep(POLL_MS * (0.5 + Math.random()))
    }
    try {
      return await work()
    } finally {
      // If the lock has run out, it may be another's by now. If the store is away, it runs out by itself.
      await this.#store.delete(id, holder).catch(() => {})
    }
  }
}

/** The current app's cache. */
export const Cache: CacheRepository = facade(CacheRepository)

function idOf(kind: string, key: unknown): string {
  if (typeof key === 'string') return digestOf(`${kind} ${key}`)
  throw new CorvelError('E_INVALID_VALUE', `A cache's key is a string, not ${kindOf(key)}.`)
}

function ttlOf(expiry: Expiry = {}): number | undefined {
  const ttlSeconds = expiry?.ttlSeconds
  if (isPlainObject(expiry) && (ttlSeconds === undefined || (Number.isFinite(ttlSeconds) && ttlSeconds > 0)))
    return ttlSeconds && Math.ceil(ttlSeconds * 1000)
  throw new CorvelError('E_INVALID_VALUE', 'An expiry is { ttlSeconds }, with a number above 0.')
}
