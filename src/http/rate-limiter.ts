import { isIPv6 } from 'node:net'
import type { RateLimiterAbstract, RateLimiterRes } from 'rate-limiter-flexible'
import type { RedisConnection } from '../database/index.js'
import { detached, digestOf, getOrInsert } from '../support/index.js'
import { HttpError } from './errors/http-error.js'

/** At most `max` in each window of `seconds`. Limits with the same `name` count together. */
export interface Limit {
  readonly name: string
  readonly max: number
  readonly seconds: number
}

/** Counts attempts: in this process, or in Redis if the app has one. */
export class RateLimiter {
  readonly #redis: RedisConnection | undefined
  readonly #counters = new Map<string, RateLimiterAbstract>()

  /** @private The app makes it. */
  constructor(redis?: RedisConnection) {
    this.#redis = redis
  }

  /**
   * Counts one attempt, and gives how many are left.
   *
   * @throws {HttpError} 429, with `Retry-After`, past the limit.
   */
  async attempt(limit: Limit, key: string): Promise<number> {
    const { consumedPoints, remainingPoints, msBeforeNext } = await this.#use(limit, (counter) =>
      // The library refuses by rejecting with the count.
      counter
        .consume(digestOf(key))
        .catch((refusal: RateLimiterRes | Error) => (refusal instanceof Error ? Promise.reject(refusal) : refusal)),
    )
    if (consumedPoints <= limit.max) return remainingPoints
    const seconds = Math.max(1, Math.ceil(msBeforeNext / 1000))
    throw new HttpError(429, `Too many attempts. Try again in ${seconds} ${seconds === 1 ? 'second' : 'seconds'}.`, {
      headers: { 'retry-after': String(seconds) },
    })
  }

  /** Takes back one attempt, which turned out to be an honest one. */
  async refund(limit: Limit, key: string): Promise<void> {
    await this.#use(limit, (counter) => counter.reward(digestOf(key)))
  }

  async reset(limit: Limit, key: string): Promise<void> {
    await this.#use(limit, (counter) => counter.delete(digestOf(key)))
  }

  async #use<Result>(
    { name, max, seconds }: Limit,
    work: (counter: RateLimiterAbstract) => Promise<Result>,
  ): Promise<Result> {
    const { RateLimiterMemory, RateLimiterRedis } = await import('rate-limiter-flexible')
    const options = { keyPrefix: `corvel:limit:${name}:${max}:${seconds}`, points: max, duration: seconds }
    const run = (make: () => RateLimiterAbstract): Promise<Result> => {
      const counter = getOrInsert(this.#counters, options.keyPrefix, make)
      // Its timers would keep each request in memory for the length of the window.
      return detached(() => work(counter))
    }
    return this.#redis
      ? this.#redis.use((storeClient) => run(() => new RateLimiterRedis({ ...options, storeClient })))
      : run(() => new RateLimiterMemory(options))
  }
}

/** What counts as one client. With IPv6 that is a /64, since each customer has a whole one. */
export function networkOf(ip: string): string {
  if (!isIPv6(ip)) return ip
  const [head = [], tail = []] = ip.split('::').map((half) => (half ? half.split(':') : []))
  const groups = [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(':')
}
