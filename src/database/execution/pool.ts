import { type Awaitable, andThen, detached } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import type { Connection, Driver } from '../drivers/driver.js'
import { ConnectionError, DatabaseError } from '../errors.js'
import { type Patience, Semaphore } from './semaphore.js'

/** Whatever a statement borrows its connection from: a pool, or a transaction. */
export interface Lender {
  acquire(): Awaitable<Connection>
  release(connection: Connection): void
}

/** Opens connections as they are needed, up to a limit, and replaces those that break. */
export class Pool implements Lender {
  readonly #driver: Driver
  readonly #settings: Settings
  readonly #slots: Semaphore
  readonly #patience: Patience
  readonly #open = new Set<Connection>()
  readonly #idle: Connection[] = []
  /** The fewest connections that were idle since the last sweep: that many were not needed at all. */
  #unneeded = 0
  #sweeper: NodeJS.Timeout | undefined
  #closing: Promise<void> | undefined

  constructor(driver: Driver, settings: Settings) {
    const { max, timeoutMs } = settings.pool
    const advice = driver.singleConnection
      ? 'SQLite runs one transaction at a time; look for one that is slow, or that waits for a query outside itself.'
      : 'Look for a slow query or transaction, or raise pool.max.'
    this.#driver = driver
    this.#settings = settings
    this.#slots = new Semaphore(max)
    this.#patience = {
      timeoutMs,
      error: () =>
        new DatabaseError('E_POOL_TIMEOUT', `No connection came free in ${timeoutMs} ms. ${advice}`, { status: 503 }),
    }
  }

  acquire(): Awaitable<Connection> {
    if (this.#closing) throw new ConnectionError('The database has been closed.')
    return andThen(this.#slots.acquire(this.#patience), () => this.#takeIdle() ?? this.#connect())
  }

  release(connection: Connection): void {
    if (connection.broken) void this.discard(connection)
    else this.#idle.push(connection)
    this.#slots.release()
  }

  /** Closes a connection whose state cannot be trusted. If it is on loan, it must still be released. */
  async discard(connection: Connection): Promise<void> {
    if (this.#open.delete(connection)) await connection.close()
  }

  /** When a server restarts it drops every connection, and the idle ones may not have noticed yet. */
  discardIdle(): void {
    if (!this.#driver.singleConnection) for (const connection of this.#idle.splice(0)) void this.discard(connection)
  }

  forgetStatements(): void {
    for (const connection of this.#open) connection.forgetStatements()
  }

  /** Lets the work that has started or is waiting finish, for as long as the pool's timeout, and closes. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      await Promise.allSettled(
        Array.from({ length: this.#settings.pool.max }, () => this.#slots.acquire(this.#patience)),
      )
      clearInterval(this.#sweeper)
      await Promise.all([...this.#open].map((connection) => this.discard(connection)))
    })()
    return this.#closing
  }

  #takeIdle(): Connection | undefined {
    let connection = this.#idle.pop()
    for (; connection?.broken; connection = this.#idle.pop()) void this.discard(connection)
    this.#unneeded = Math.min(this.#unneeded, this.#idle.length)
    return connection
  }

  async #connect(): Promise<Connection> {
    try {
      const connection = await detached(() => this.#driver.connect(this.#settings))
      this.#open.add(connection)
      if (!this.#driver.singleConnection) {
        this.#sweeper ??= detached(() => setInterval(() => this.#sweep(), this.#settings.pool.idleTimeoutMs).unref())
      }
      return connection
    } catch (error) {
      this.#slots.release()
      throw error
    }
  }

  #sweep(): void {
    for (const connection of this.#idle.splice(0, this.#unneeded)) void this.discard(connection)
    this.#unneeded = this.#idle.length
  }
}
