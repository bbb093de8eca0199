import { column, type Migrations } from '../../database/index.js'

export const [INBOX, SUBSCRIPTIONS] = ['corvel_notifications', 'corvel_subscriptions']

// A recipient is its model's `morphName`, and its key as JSON. `data` and `filter` are packed.
const recipient = { recipient_type: column.string(), recipient_id: column.string() }

export const TABLES: Migrations = {
  'notifications-1-inbox': {
    up: (db) =>
      db.schema.create(
        INBOX,
        {
          id: column.id(),
          ...recipient,
          kind: column.string(),
          data: column.text(),
          created_at: column.instant(),
          read_at: column.instant().nullable(),
        },
        (table) => table.index(['recipient_id', 'read_at']),
      ),
  },
  'notifications-2-subscriptions': {
    up: (db) =>
      db.schema.create(
        SUBSCRIPTIONS,
        { digest: column.string(64).primary(), ...recipient, kind: column.string().index(), filter: column.text() },
        (table) => table.index('recipient_id'),
      ),
  },
}
