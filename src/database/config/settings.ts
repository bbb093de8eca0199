import type { ConnectionOptions as TlsOptions } from 'node:tls'
import { CorvelError, kindOf, listOf } from '../../support/index.js'
import { parseUrl } from './url.js'

export type DriverName = 'sqlite' | 'postgres' | 'mysql'

export interface PoolOptions {
  /** Default 10. SQLite always has one. */
  readonly max?: number
  /** How long a query waits for a free connection, or for a new one to open. Default 10,000. */
  readonly timeoutMs?: number
  /** How long an unused connection is kept. Default 30,000. */
  readonly idleTimeoutMs?: number
}

export interface ConnectionOptions {
  /** Put before every table's name. Raw SQL is left as it is. */
  readonly prefix?: string
  /** PostgreSQL's schema. */
  readonly schema?: string
  /** MySQL's character set. Default `utf8mb4`; the other engines always use UTF-8. */
  readonly charset?: string
  /** A Unix socket: its folder for PostgreSQL, the file for MySQL. */
  readonly socket?: string
  /** `true` verifies the server against the system's certificates. */
  readonly tls?: boolean | TlsOptions
  readonly pool?: PoolOptions
  /** Servers to read from. Each takes from the primary what it does not state. */
  readonly replicas?: readonly (string | ConnectionConfig)[]
  /** How many prepared statements each connection keeps. Default 200; `false` for a pooler that can keep none. */
  readonly preparedStatements?: number | false
  /** How long SQLite waits while another process writes. Default 5,000. */
  readonly busyTimeoutMs?: number
  /** The SQLite file belongs to someone else: it must be there already, and its journal mode is left alone. */
  readonly existing?: boolean
  /** The engine refuses every write. Implies `existing`. */
  readonly readOnly?: boolean
}

/** A connection, by `url` or by `driver` and its parts. Parts win over the URL. */
export interface ConnectionConfig extends ConnectionOptions {
  readonly url?: string
  readonly driver?: DriverName
  /** SQLite's file, or `:memory:`. */
  readonly file?: string
  readonly host?: string
  readonly port?: number
  readonly user?: string
  readonly password?: string
  readonly database?: string
}

/** A connection's configuration, checked and with its defaults. */
export interface Settings extends Omit<ConnectionConfig, 'url' | 'replicas'> {
  readonly driver: DriverName
  readonly prefix: string
  readonly pool: Required<PoolOptions>
  readonly replicas: readonly Settings[]
  readonly preparedStatements: number
  readonly busyTimeoutMs: number
}

const DRIVERS: readonly DriverName[] = ['sqlite', 'postgres', 'mysql']
const KEYS: Record<keyof ConnectionConfig, true> = {
  url: true,
  driver: true,
  file: true,
  host: true,
  port: true,
  user: true,
  password: true,
  database: true,
  prefix: true,
  schema: true,
  charset: true,
  socket: true,
  tls: true,
  pool: true,
  replicas: true,
  preparedStatements: true,
  busyTimeoutMs: true,
  existing: true,
  readOnly: true,
}

export function resolveSettings(target: string | ConnectionConfig, options: ConnectionOptions = {}): Settings {
  const config = { ...flatten(target), ...flatten(options) }
  const { driver, pool = {}, preparedStatements = 200, replicas = [], ...rest } = config
  if (!driver || !DRIVERS.includes(driver))
    throw invalid(`A connection needs a url, or a driver: ${listOf(DRIVERS, 'or')}.`)
  if (driver === 'sqlite' && !config.file)
    throw invalid('SQLite needs a file, as in "sqlite:app.db" or "sqlite::memory:".')
  if (driver !== 'postgres' && config.schema) throw invalid('Only PostgreSQL takes a schema.')
  if (driver !== 'mysql' && config.charset && !/^utf-?8(mb4)?$/i.test(config.charset)) {
    throw invalid('Only MySQL takes a charset other than UTF-8.')
  }
  const settings: Settings = {
    ...rest,
    driver,
    prefix: config.prefix ?? '',
    pool: {
      max: driver === 'sqlite' ? 1 : count('pool.max', pool.max ?? 10, 1),
      timeoutMs: count('pool.timeoutMs', pool.timeoutMs ?? 10_000, 1),
      idleTimeoutMs: count('pool.idleTimeoutMs', pool.idleTimeoutMs ?? 30_000, 1),
    },
    preparedStatements: preparedStatements === false ? 0 : count('preparedStatements', preparedStatements, 0),
    busyTimeoutMs: count('busyTimeoutMs', config.busyTimeoutMs ?? 5000, 0),
    replicas: replicas.map((replica) => {
      const own = flatten(replica)
      const socket = own.socket ?? (own.host ? undefined : config.socket)
      return resolveSettings({ ...config, ...own, socket, replicas: [], readOnly: true })
    }),
  }
  // Printing a database must show neither its password nor a client's key.
  return Object.defineProperties(settings, { password: { enumerable: false }, tls: { enumerable: false } })
}

function flatten(target: string | ConnectionConfig): ConnectionConfig {
  if (typeof target === 'string') return flatten(parseUrl(target))
  if (typeof target !== 'object' || target === null) {
    throw invalid(`A connection is a URL or an object, not ${kindOf(target)}.`)
  }
  const unknown = Object.keys(target).find((key) => !Object.hasOwn(KEYS, key))
  if (unknown) throw invalid(`"${unknown}" is not a connection option. Use ${listOf(Object.keys(KEYS), 'or')}.`)
  const { url, ...parts } = target
  const stated = Object.fromEntries(Object.entries(parts).filter(([, value]) => value !== undefined))
  return url === undefined ? stated : { ...flatten(url), ...stated }
}

function count(name: string, value: number, least: number): number {
  if (Number.isInteger(value) && value >= least && value < 2 ** 31) return value
  throw invalid(`${name} must be a whole number, ${least} or more.`)
}

function invalid(message: string): CorvelError {
  return new CorvelError('E_INVALID_CONNECTION', message)
}
