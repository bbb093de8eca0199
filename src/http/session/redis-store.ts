import type { RedisConnection } from '../../database/index.js'
import { newerFormat, nowMs } from '../../support/index.js'
import { type SessionChanges, SessionStore, type StoredSession } from './store.js'

// A session is a hash: `expires`, perhaps `ended`, and each value under its key with a colon before it.
// ARGV is the expiry, the time until then, and pairs of field and value. An empty value, which JSON never is, removes.
const WRITE = `
  if redis.call('hexists', KEYS[1], 'ended') == 1 then return end
  for index = 3, #ARGV, 2 do
    if ARGV[index] == 'ended' then redis.call('del', KEYS[1]) end
    if ARGV[index + 1] == '' then redis.call('hdel', KEYS[1], ARGV[index])
    else redis.call('hset', KEYS[1], ARGV[index], ARGV[index + 1]) end
  end
  redis.call('hset', KEYS[1], 'expires', ARGV[1])
  redis.call('pexpire', KEYS[1], ARGV[2])`

export class RedisSessionStore extends SessionStore {
  readonly #redis: RedisConnection

  constructor(redis: RedisConnection) {
    super()
    this.#redis = redis
  }

  async read(id: string): Promise<StoredSession | undefined> {
    const flat = (await this.#redis.use((client) =>
      client.call('eval', "return redis.call('hgetall', KEYS[1])", 1, keyOf(id)),
    )) as string[]
    const fields = new Map(
      flat.flatMap((field, index) => (index % 2 === 0 ? [[field, String(flat[index + 1])] as const] : [])),
    )
    if (fields.has('format')) throw newerFormat('This session')
    const expires = Number(fields.get('expires'))
    if (!(expires > nowMs())) return undefined
    const values = [...fields].flatMap(([field, text]) =>
      field.startsWith(':') ? [[field.slice(1), text] as const] : [],
    )
    return { values: new Map(values), expires, ended: fields.has('ended') }
  }

  write(id: string, changes: SessionChanges, expires: number): Promise<void> {
    return this.#change(
      id,
      [...changes].flatMap(([key, text]) => [`:${key}`, text ?? '']),
      expires,
    )
  }

  end(id: string, expires: number): Promise<void> {
    return this.#change(id, ['ended', '1'], expires)
  }

  async #change(id: string, pairs: readonly string[], expires: number): Promise<void> {
    await this.#redis.use((client) => client.call('eval', WRITE, 1, keyOf(id), expires, expires - nowMs(), ...pairs))
  }
}

function keyOf(id: string): string {
  return `corvel:session:${id}`
}
