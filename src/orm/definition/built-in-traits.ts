import { column } from '../../database/index.js'
import { now } from '../../support/index.js'
import { modelTrait } from './trait.js'

export const timestamps = modelTrait(
  'timestamps',
  { createdAt: column.instant().defaultNow().guarded(), updatedAt: column.instant().defaultNow().guarded() },
  {
    stamp(action) {
      const updatedAt = now()
      return action === 'create' ? { createdAt: new Date(updatedAt), updatedAt } : { updatedAt }
    },
  },
)

export const softDeletes = modelTrait(
  'softDeletes',
  { deletedAt: column.instant().nullable().guarded() },
  {
    trashColumn: 'deletedAt',
    globalScopes: { softDeletes: (query) => query.whereNull('deletedAt') },
    scopes: {
      withTrashed: (query) => query.withoutGlobalScope('softDeletes'),
      onlyTrashed: (query) =>
        query.withoutGlobalScope('softDeletes').restrict((trashed) => trashed.whereNotNull('deletedAt')),
    },
  },
)

export const optimisticLocking = modelTrait(
  'optimisticLocking',
  { version: column.integer().default(1).guarded() },
  { versionColumn: 'version' },
)
