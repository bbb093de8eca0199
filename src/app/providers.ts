import type { Provider } from '../container/index.js'
import { connect, Database, type DatabaseConfig, RedisConnection } from '../database/index.js'
import { ErrorRegistry, type HttpSettings, httpProvider, sessionProvider } from '../http/index.js'
import { busProvider } from '../services/bus/index.js'
import { cacheProvider } from '../services/cache/index.js'
import { eventsProvider } from '../services/events/index.js'
import { hitsProvider } from '../services/hits/index.js'
import { mailProvider } from '../services/mail/index.js'
import { notificationsProvider } from '../services/notifications/index.js'
import { optionsProvider } from '../services/options/index.js'
import { queueProvider } from '../services/queue/index.js'
import { scheduleProvider } from '../services/schedule/index.js'
import { storageProvider } from '../services/storage/index.js'
import type { AppConfig } from './config.js'

/** The framework's own providers, and then the app's, which can replace anything that those have bound. */
export function providersOf(config: AppConfig, settings: HttpSettings): Provider[] {
  const basics: Provider = {
    register(container) {
      const registry = new ErrorRegistry(config.errorPages)
      for (const [type, forms] of config.errors ?? []) registry.add(type as new () => never, forms)
      container.instance(ErrorRegistry, registry)
      container.singleton(
        RedisConnection,
        () => new RedisConnection(config.redis ?? (process.env.REDIS_URL || 'redis://127.0.0.1:6379')),
      )
    },
  }
  return [
    basics,
    ...(config.database === undefined ? [] : [databaseProvider(config.database)]),
    httpProvider(settings, config.redis !== undefined),
    sessionProvider(config.session),
    optionsProvider(config.options),
    hitsProvider(config.hits),
    cacheProvider(config.redis !== undefined, config.cache),
    queueProvider(config.queue),
    scheduleProvider(config.schedule),
    mailProvider(config.mail),
    notificationsProvider(config.notifications),
    storageProvider(config.storage),
    busProvider,
    eventsProvider,
    ...(config.providers ?? []),
  ]
}

function databaseProvider(config: NonNullable<AppConfig['database']>): Provider {
  const db = config instanceof Database ? config : connect(config as DatabaseConfig)
  return {
    register: (container) => void container.instance(Database, db),
    shutdown: () => (db === config ? undefined : db.close()),
  }
}
