import { setTimeout as sleep } from 'node:timers/promises'
import { inject } from '../container/index.js'
import { Database, familyOf, RedisConnection, sql } from '../database/index.js'
import { type JsonReply, json, Settings } from '../http/index.js'
import { Logger, messageOf } from '../support/index.js'
import { App } from './app.js'

/** It fails by throwing, or by giving `false`. */
type Check = () => unknown

export interface ReadinessOptions {
  /** More things to check, by name. Each fails by throwing, or by giving `false`. */
  readonly checks?: Readonly<Record<string, Check>>
  /** A check that takes longer has failed. Default 2. */
  readonly timeoutSeconds?: number
}

export interface Readiness {
  readonly ready: boolean
  readonly checks: Record<string, boolean>
}

/**
 * A handler that tells a load balancer whether the app can serve: 200 if its databases and its Redis answer now, and
 * 503 if one does not, or the app is closing. Why a check failed goes to the log, and not to the client.
 *
 * @example
 * route.get('/ready', readiness())
 */
export function readiness({
  checks = {},
  timeoutSeconds = 2,
}: ReadinessOptions = {}): () => Promise<JsonReply<Readiness>> {
  return async () => {
    const outcomes = await Promise.all(
      Object.entries({ ...ownChecks(), ...checks }).map(
        async ([name, check]) => [name, await passes(name, check, timeoutSeconds)] as const,
      ),
    )
    const ready = !inject(Settings).closing.aborted && outcomes.every(([, passed]) => passed)
    const reply = json({ ready, checks: Object.fromEntries(outcomes) }, ready ? 200 : 503)
    return reply.withHeader('cache-control', 'no-store')
  }
}

function ownChecks(): Record<string, Check> {
  const { redis, session, cache, queue } = inject(App).config
  const usesRedis = redis !== undefined || [session, cache, queue].some((service) => service?.store === 'redis')
  const databases = inject.optional(Database)?.[familyOf]()
  return {
    // Unlike a select, a command goes to the primary.
    ...(databases && { database: () => Promise.all(databases.map((db) => db.execute(sql`select 1`))) }),
    ...(usesRedis && { redis: () => inject(RedisConnection).use((client) => client.call('ping')) }),
  }
}

async function passes(name: string, check: Check, seconds: number): Promise<boolean> {
  const settled = new AbortController()
  const timeUp = sleep(seconds * 1000, undefined, { signal: settled.signal }).then(() => {
    throw new Error(`It took more than ${seconds} seconds.`)
  })
  try {
    return (await Promise.race([timeUp, check()])) !== false
  } catch (error) {
    inject(Logger).warn(`The readiness check "${name}" failed: ${messageOf(error)}`)
    return false
  } finally {
    settled.abort()
    timeUp.catch(() => {})
  }
}
