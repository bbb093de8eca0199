import type { Provider } from '../container/index.js'
import type { Database, DatabaseConfig, executorOf } from '../database/index.js'
import type { Limits, Middleware, Routes } from '../http/index.js'
import { CorvelError, listOf } from '../support/index.js'

const MIN_KEY_LENGTH = 32

export interface AppConfig {
  /** A secret of 32 characters or more. Production refuses to start without one. */
  readonly key?: string
  /** What `connect()` takes, or a database that it gave. The app closes only one that it opened itself. */
  readonly database?: DatabaseConfig | Pick<Database, typeof executorOf>
  readonly providers?: readonly Provider[]
  readonly routes?: Routes
  /** Middleware for every request, before it is routed. */
  readonly use?: readonly Middleware[]
  /** In `production`, clients are told nothing of what went wrong. Default: `NODE_ENV`. */
  readonly env?: string
  readonly limits?: Partial<Limits>
}

const KEYS: Record<keyof AppConfig, true> = {
  key: true,
  database: true,
  providers: true,
  routes: true,
  use: true,
  env: true,
  limits: true,
}

export function isProduction({ env = process.env.NODE_ENV }: AppConfig): boolean {
  return env === 'production'
}

export function checkConfig(config: AppConfig): void {
  const { key } = config
  const advice = `Make one with: node -p "crypto.randomBytes(32).toString('base64url')"`
  const unknown = Object.keys(config).find((name) => !Object.hasOwn(KEYS, name))
  if (unknown) throw invalid(`createApp() has no option "${unknown}". Use ${listOf(Object.keys(KEYS), 'or')}.`)
  if (key === undefined && isProduction(config)) throw invalid(`An app in production needs a key. ${advice}`)
  if (key !== undefined && (typeof key !== 'string' || key.length < MIN_KEY_LENGTH)) {
    throw invalid(`The app's key must have ${MIN_KEY_LENGTH} characters or more. ${advice}`)
  }
}

function invalid(message: string): CorvelError {
  return new CorvelError('E_INVALID_CONFIG', message)
}
