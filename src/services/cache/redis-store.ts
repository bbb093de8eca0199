import type { RedisConnection } from '../../database/index.js'
import { type CacheStore, notACounter } from './store.js'

const DELETE_IF = "if redis.call('get', KEYS[1]) == ARGV[1] then return redis.call('del', KEYS[1]) end return 0"
const INCREMENT = `
  if ARGV[2] ~= '' then redis.call('set', KEYS[1], 0, 'px', ARGV[2], 'nx') end
  return redis.call('incrby', KEYS[1], ARGV[1])`

export function redisCacheStore(redis: RedisConnection): CacheStore {
  const call = (command: string, ...parameters: (string | number)[]): Promise<unknown> =>
    redis.use((client) => client.call(command, ...parameters))
  const named = (key: string): string => `corvel:cache:${key}`
  const expiry = (ttlMs: number | undefined): (string | number)[] => (ttlMs === undefined ? [] : ['px', ttlMs])
  return {
    get: async (key) => ((await call('get', named(key))) as string | null) ?? undefined,
    set: async (key, text, ttlMs) => void (await call('set', named(key), text, ...expiry(ttlMs))),
    add: async (key, text, ttlMs) => (await call('set', named(key), text, 'nx', ...expiry(ttlMs))) === 'OK',
    delete: async (key, text) =>
      (await (text === undefined ? call('del', named(key)) : call('eval', DELETE_IF, 1, named(key), text))) === 1,
    increment: (key, amount, ttlMs) =>
      call('eval', INCREMENT, 1, named(key), amount, ttlMs ?? '').then(Number, (error) => {
        throw /not an integer/.test(error.message) ? notACounter(error) : error
      }),
  }
}
