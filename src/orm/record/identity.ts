import { type KeyValue, parseValue, type Value } from '../../database/index.js'
import { groupBy, toJson } from '../../support/index.js'
import { infoOf } from '../definition/registry.js'
import type { AnyModel, AnyRecord } from '../definition/types.js'
import { queryOn } from '../query/state.js'
import type { Model } from './model.js'
import { storedKey } from './row.js'
import { stateOfRecord } from './state.js'

/** Names a record in another table: by its model's `morphName`, and its key as JSON. */
export interface Identity {
  readonly type: string
  readonly id: string
}

export function identityOf(record: AnyRecord): Identity {
  infoOf(record?.constructor)
  const state = (record as Model)[stateOfRecord]()
  const parts = storedKey(state)
  return { type: state.model.description.morphName, id: toJson(parts.length === 1 ? parts[0] : parts) }
}

/** The records that are still there, and that no global scope hides. */
export async function findByIdentities(
  models: readonly AnyModel[],
  identities: readonly Identity[],
): Promise<AnyRecord[]> {
  const byType = groupBy(identities, ({ type }) => type)
  const found: AnyRecord[] = []
  for (const model of models.map(infoOf)) {
    const keys = (byType.get(model.description.morphName) ?? []).map(({ id }) => JSON.parse(id) as KeyValue)
    const [field, second] = model.description.primaryKey
    if (!field || keys.length === 0) continue
    if (second) for (const key of keys) found.push(...[(await queryOn(model).find(key)) ?? []].flat())
    else
      found.push(
        ...(await queryOn(model)
          .whereIn(
            field.key,
            keys.map((key) => field.fromStored(parseValue(field.column, key as NonNullable<Value>) ?? null)),
          )
          .get()),
      )
  }
  return found
}
