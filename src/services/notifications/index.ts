import type { Provider } from '../../container/index.js'
import { Database, migrateOwnTables } from '../../database/index.js'
import { type NotificationsConfig, Notifier } from './notifier.js'
import { TABLES } from './tables.js'

export { type NotificationKind, notification } from './kind.js'
export { Notifications, type NotificationsConfig, Notifier, type StoredNotification } from './notifier.js'

export function notificationsProvider(config: NotificationsConfig = {}): Provider {
  return {
    register: (container) => void container.singleton(Notifier, () => new Notifier(config)),
    boot: (container) => (config.recipients ? migrateOwnTables(container.make(Database), TABLES) : undefined),
  }
}

interface Sent {
  readonly kind: string
  readonly data: unknown
  /** Absent for one that was published. */
  readonly to?: unknown[]
}

/** Notes each notification in `sent`, and delivers none. For `swap(Notifications, …)`. */
export function fakeNotifications(): Pick<Notifier, 'send' | 'publish'> & { readonly sent: Sent[] } {
  const sent: Sent[] = []
  return {
    sent,
    send: async ({ name }, data, to) => void sent.push({ kind: name, data, to: [to].flat() }),
    async publish({ name }, data) {
      sent.push({ kind: name, data })
      return 0
    },
  }
}
