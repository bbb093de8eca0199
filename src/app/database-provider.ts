import type { Provider } from '../container/index.js'
import { connect, Database, type DatabaseConfig } from '../database/index.js'
import type { AppConfig } from './config.js'

export function databaseProvider(config: NonNullable<AppConfig['database']>): Provider {
  const isOwned = !(config instanceof Database)
  const db = config instanceof Database ? config : connect(config as DatabaseConfig)
  return {
    register: (container) => void container.instance(Database, db),
    shutdown: () => (isOwned ? db.close() : undefined),
  }
}
