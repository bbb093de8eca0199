import type { Container, Provider } from '../../container/index.js'
import { Database, RedisConnection } from '../../database/index.js'
import { choose } from '../../support/index.js'
import { CacheRepository } from './cache.js'
import { DatabaseCacheStore } from './database-store.js'
import { MemoryCacheStore } from './memory-store.js'
import { redisCacheStore } from './redis-store.js'
import type { CacheStore } from './store.js'

export { Cache, CacheRepository } from './cache.js'

const MAX_CHARACTERS = 50_000_000

export interface CacheConfig {
  /** Default: `redis` if the app has one, else `memory`. */
  readonly store?: 'memory' | 'database' | 'redis'
  /** How many characters the memory store holds. Default 50 million. */
  readonly maxCharacters?: number
}

export function cacheProvider(
  hasRedis: boolean,
  { store = hasRedis ? 'redis' : 'memory', maxCharacters = MAX_CHARACTERS }: CacheConfig = {},
): Provider {
  const make = choose<(container: Container) => CacheStore>("The cache's store", store, {
    memory: () => new MemoryCacheStore(maxCharacters),
    database: (container) => new DatabaseCacheStore(container.make(Database)),
    redis: (container) => redisCacheStore(container.make(RedisConnection)),
  })
  return {
    register: (container) =>
      void container.singleton(
        CacheRepository,
        () => new CacheRepository(make(container), container.has(Database) ? container.make(Database) : undefined),
      ),
    boot: (container) =>
      store === 'database'
        ? container
            .make(CacheRepository)
            .has('')
            .then(() => {})
        : undefined,
  }
}

/** A cache in memory, for `swap(Cache, …)`. */
export function fakeCache(): CacheRepository {
  return new CacheRepository(new MemoryCacheStore(MAX_CHARACTERS))
}
