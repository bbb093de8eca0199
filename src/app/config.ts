import type { Provider } from '../container/index.js'
import type { Database, DatabaseConfig, executorOf } from '../database/index.js'
import {
  DEFAULT_LIMITS,
  type ErrorEntry,
  type ErrorPages,
  type HttpSettings,
  type Limits,
  type Middleware,
  proxyTrust,
  type Routes,
  type SessionConfig,
} from '../http/index.js'
import type { CacheConfig } from '../services/cache/index.js'
import type { HitsConfig } from '../services/hits/index.js'
import type { MailConfig } from '../services/mail/index.js'
import type { NotificationsConfig } from '../services/notifications/index.js'
import type { OptionsConfig } from '../services/options/index.js'
import type { QueueConfig } from '../services/queue/index.js'
import type { Task } from '../services/schedule/index.js'
import { CorvelError, Keyring, listOf, randomToken } from '../support/index.js'
import type { ConsoleCommand } from './command.js'

const MIN_KEY_LENGTH = 32

export interface AppConfig {
  /** A secret of 32 characters or more. Production refuses to start without one; elsewhere each start makes one up. */
  readonly key?: string
  /** Earlier keys, so that cookies and links made with them still work. */
  readonly previousKeys?: readonly string[]
  /** In `production`, clients are told nothing of what went wrong. Default: `NODE_ENV`. */
  readonly env?: string
  /** The app's public origin, for absolute URLs. With `https:`, cookies are `Secure`. */
  readonly url?: string
  /** What `connect()` takes, or a database that it gave. The app closes only one that it opened itself. */
  readonly database?: DatabaseConfig | Pick<Database, typeof executorOf>
  /** A Redis URL. With it, the cache and rate limits are shared between processes. */
  readonly redis?: string
  readonly session?: SessionConfig
  readonly cache?: CacheConfig
  readonly hits?: HitsConfig
  readonly mail?: MailConfig
  readonly notifications?: NotificationsConfig
  readonly options?: OptionsConfig
  readonly queue?: QueueConfig
  readonly schedule?: readonly Task[]
  /** A folder, or an `s3://` URL. Default `storage/files`. */
  readonly storage?: string
  /** The app's own, for `corvel <name>`. Make each with `command()`. */
  readonly commands?: readonly ConsoleCommand[]
  readonly providers?: readonly Provider[]
  readonly routes?: Routes
  /** Middleware for every request, before it is routed. */
  readonly use?: readonly Middleware[]
  /** How your own errors are shown. Make each with `onError()`. */
  readonly errors?: readonly ErrorEntry[]
  readonly errorPages?: ErrorPages
  /** The proxies whose `X-Forwarded-*` headers count: how many there are, or their addresses. Default: none. */
  readonly trustProxy?: number | readonly string[]
  readonly limits?: Partial<Limits>
}

const KEYS: Record<keyof AppConfig, true> = {
  key: true,
  previousKeys: true,
  env: true,
  url: true,
  database: true,
  redis: true,
  session: true,
  cache: true,
  commands: true,
  hits: true,
  mail: true,
  notifications: true,
  options: true,
  queue: true,
  schedule: true,
  storage: true,
  providers: true,
  routes: true,
  use: true,
  errors: true,
  errorPages: true,
  trustProxy: true,
  limits: true,
}

/** Checks a configuration, and gives what the HTTP layer needs of it. */
export function httpSettingsOf(config: AppConfig, closing: AbortSignal): HttpSettings {
  const { key, previousKeys = [], env = process.env.NODE_ENV || undefined, url } = config
  const advice = `Make one with: node -p "crypto.randomBytes(32).toString('base64url')"`
  const unknown = Object.keys(config).find((name) => !Object.hasOwn(KEYS, name))
  if (unknown) throw invalid(`createApp() has no option "${unknown}". Use ${listOf(Object.keys(KEYS), 'or')}.`)
  if (key === undefined && env === 'production') throw invalid(`An app in production needs a key. ${advice}`)
  const secrets = [key ?? randomToken(), ...previousKeys]
  if (secrets.some((secret) => typeof secret !== 'string' || secret.length < MIN_KEY_LENGTH)) {
    throw invalid(`The app's key must have ${MIN_KEY_LENGTH} characters or more. ${advice}`)
  }
  if (url !== undefined && !/^https?:\/\/[^/?#]+\/?$/.test(url))
    throw invalid(`The app's url is an origin, such as https://example.com, not "${url}".`)
  if (config.redis !== undefined && !/^rediss?:$/.test(URL.parse(config.redis)?.protocol ?? ''))
    throw invalid('redis is a URL, such as redis://localhost:6379.')

  const limits = { ...DEFAULT_LIMITS, ...config.limits }
  const odd = Object.entries(limits).find(([name, value]) => !Object.hasOwn(DEFAULT_LIMITS, name) || !(value >= 0))
  if (odd)
    throw invalid(`limits.${odd[0]} is not valid. Give a number for ${listOf(Object.keys(DEFAULT_LIMITS), 'or')}.`)
  return {
    env,
    limits,
    closing,
    url: url && new URL(url).origin,
    keyring: new Keyring(secrets),
    isTrustedProxy: proxyTrust(config.trustProxy),
  }
}

function invalid(message: string): CorvelError {
  return new CorvelError('E_INVALID_CONFIG', message)
}
