import { CorvelError } from '../support/index.js'
import { type ConnectionConfig, type ConnectionOptions, resolveSettings, type Settings } from './config/settings.js'
import { Database } from './database.js'
import { engines } from './engines.js'
import { Executor } from './execution/executor.js'
import { Topology } from './execution/topology.js'
import { Listeners } from './query/listeners.js'
import { Query } from './query/query.js'
import type { AnyTables } from './query/types.js'
import { Catalog } from './schema/catalog.js'

/** A URL or a file path, one connection's parts, or several connections by name, of which the first is the default. */
export type DatabaseConfig =
  string | ConnectionConfig | { readonly connections: Readonly<Record<string, string | ConnectionConfig>> }

/**
 * Gives a database. Nothing is opened until the first query.
 *
 * @throws `E_INVALID_DATABASE_URL` or `E_INVALID_CONNECTION`.
 * @example
 * const db = connect('sqlite:shop.db', { prefix: 'cb_' })
 * const both = connect({ connections: { main: 'postgres://localhost/shop', logs: 'sqlite:logs.db' } })
 */
export function connect<Tables = AnyTables>(config: DatabaseConfig, options?: ConnectionOptions): Database<Tables> {
  const isSeveral = typeof config === 'object' && config !== null && 'connections' in config
  const family = new Map<string, Database>()
  for (const [name, target] of Object.entries(isSeveral ? config.connections : { default: config })) {
    family.set(name, new Database(executorFor(resolveSettings(target, options)), family))
  }
  const [first] = family.values()
  if (!first) throw new CorvelError('E_INVALID_CONNECTION', '"connections" is empty. Name at least one.')
  return first as Database<Tables>
}

function executorFor(settings: Settings): Executor {
  const engine = engines[settings.driver]
  return new Executor({
    engine,
    settings,
    topology: new Topology(engine.driver, settings),
    catalog: new Catalog(),
    listeners: new Listeners((state) => new Query(state)),
    observers: new Set(),
  })
}
