import { readFileSync } from 'node:fs'
import type { ConnectionOptions as TlsOptions } from 'node:tls'
import { fileURLToPath } from 'node:url'
import { CorvelError, listOf, messageOf } from '../../support/index.js'
import type { ConnectionConfig, DriverName } from './settings.js'

const SERVERS = new Map<string, DriverName>([
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
])

const TLS_MODES = new Map<string, TlsOptions | false>([
  ...['disable', 'disabled', 'false'].map((mode) => [mode, false] as const),
  ...['require', 'required', 'true', 'verify-full', 'verify_identity'].map((mode) => [mode, {}] as const),
  ...['verify-ca', 'verify_ca'].map((mode) => [mode, { checkServerIdentity: () => undefined }] as const),
  ['no-verify', { rejectUnauthorized: false }],
])

const PARAMETERS = [
  'schema',
  'prefix',
  'charset',
  'socket',
  'host',
  'sslmode',
  'ssl-mode',
  'ssl',
  'sslrootcert',
  'pgbouncer',
]
// Hosting providers put these in the URLs that they hand out.
const IGNORED_PARAMETERS = ['channel_binding', 'application_name', 'connect_timeout']

/** Reads a database URL or a file path. No error that it throws repeats the URL, which may hold a password. */
export function parseUrl(text: string): ConnectionConfig {
  // One letter before the colon is a Windows drive.
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(text)?.[1]?.toLowerCase()
  if (scheme === undefined && !text.includes('://')) return { driver: 'sqlite', file: text }
  if (scheme === 'sqlite' || scheme === 'sqlite3') return { driver: 'sqlite', file: text.replace(/^\w+:(\/\/)?/, '') }

  const driver = SERVERS.get(scheme ?? '')
  if (!driver && scheme !== 'file') {
    throw invalid(
      `Unknown database scheme${scheme ? ` "${scheme}:"` : ''}. Use sqlite:, postgres://, mysql:// or a file path.`,
    )
  }
  try {
    if (driver) return parseServerUrl(driver, text)
    return { driver: 'sqlite', file: text.startsWith('file://') ? fileURLToPath(text) : text.slice('file:'.length) }
  } catch (error) {
    if (error instanceof CorvelError) throw error
    const form = driver ? `${scheme}://user:password@host:port/database` : 'file:///path'
    throw invalid(`The database URL is malformed. Write it as ${form}, with special characters percent-encoded.`)
  }
}

function parseServerUrl(driver: DriverName, text: string): ConnectionConfig {
  if (!/^\w+:\/\//.test(text)) throw new TypeError('No authority.')
  // `postgres://user@/db?host=/run/postgresql` is usual for sockets, but the URL standard wants a host.
  const url = new URL(text.replace(/^(\w+:\/\/[^/]*@)\//, '$1localhost/'))
  // An unescaped /, ? or # in a password moves the rest of it into the parts that error messages do show.
  if (url.hash || (url.pathname + url.search).includes('@')) throw new TypeError('Stray text.')

  const query = url.searchParams
  const unknown = [...query.keys()].find((key) => !PARAMETERS.includes(key) && !IGNORED_PARAMETERS.includes(key))
  if (unknown)
    throw invalid(`The database URL has an unknown parameter, "${unknown}". Use ${listOf(PARAMETERS, 'or')}.`)

  const host = query.get('host') ?? decodeURIComponent(url.hostname).replace(/^\[(.*)\]$/, '$1')
  return {
    driver,
    host: host.startsWith('/') ? undefined : host || undefined,
    socket: query.get('socket') ?? (host.startsWith('/') ? host : undefined),
    port: url.port ? Number(url.port) : undefined,
    user: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    database: decodeURIComponent(url.pathname.slice(1)) || undefined,
    schema: query.get('schema') ?? undefined,
    prefix: query.get('prefix') ?? undefined,
    charset: query.get('charset') ?? undefined,
    preparedStatements: query.get('pgbouncer') === 'true' ? false : undefined,
    tls: parseTls(query),
  }
}

function parseTls(query: URLSearchParams): ConnectionConfig['tls'] {
  const certificate = query.get('sslrootcert')
  const mode = query.get('sslmode') ?? query.get('ssl-mode') ?? query.get('ssl') ?? (certificate && 'require')
  if (mode === null) return undefined
  const tls = TLS_MODES.get(mode.toLowerCase())
  if (tls === undefined) throw invalid(`Unknown sslmode "${mode}". Use disable, require, verify-ca or no-verify.`)
  if (!tls || !certificate) return tls
  try {
    return { ...tls, ca: readFileSync(certificate) }
  } catch (error) {
    throw invalid(`Cannot read the sslrootcert file: ${messageOf(error)}`)
  }
}

function invalid(message: string): CorvelError {
  return new CorvelError('E_INVALID_DATABASE_URL', message)
}
