import type { Container, Provider } from '../../container/index.js'
import { Database, migrateOwnTables, RedisConnection } from '../../database/index.js'
import { choose } from '../../support/index.js'
import { requestInFlight } from '../request/request.js'
import { DatabaseSessionStore, SESSION_TABLES } from './database-store.js'
import { MemorySessionStore } from './memory-store.js'
import { RedisSessionStore } from './redis-store.js'
import { HttpSession, SessionSettings, sessionOf } from './session.js'
import { SessionStore } from './store.js'

export interface SessionConfig {
  /** Default `memory`, which is lost on a restart and not shared between processes. */
  readonly store?: keyof typeof STORES
  /** How long a session lasts without being used. Default 7,200. */
  readonly lifetimeSeconds?: number
  /** The cookie's name. Default `corvel_session`. */
  readonly cookie?: string
}

const STORES = {
  memory: (): SessionStore => new MemorySessionStore(),
  database: (container: Container): SessionStore => new DatabaseSessionStore(container.make(Database)),
  redis: (container: Container): SessionStore => new RedisSessionStore(container.make(RedisConnection)),
}

export function sessionProvider({
  store = 'memory',
  lifetimeSeconds = 7200,
  cookie = 'corvel_session',
}: SessionConfig = {}): Provider {
  const makeStore = choose("The session's store", store, STORES)
  return {
    register(container) {
      container.instance(SessionSettings, { cookie, lifetimeMs: lifetimeSeconds * 1000 })
      container.singleton(SessionStore, makeStore).bind(HttpSession, () => sessionOf(requestInFlight()))
    },
    boot: (container) =>
      store === 'database' ? migrateOwnTables(container.make(Database), SESSION_TABLES) : undefined,
  }
}
