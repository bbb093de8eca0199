import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Awaitable } from '../../support/index.js'
import type { ModelInfo } from '../definition/registry.js'
import { relationsOf } from '../relations/relation.js'
import type { Model } from './model.js'
import { stateOfRecord } from './state.js'

const MOST_PINNED = 2000
let pinned = 0

/**
 * Introduces records to each other, so that one `load()` serves them all. JavaScript pins what a new `WeakRef` points at
 * until the event loop turns, which a loop of SQLite queries would never let it do. So now and then this waits for a turn.
 */
export function asSiblings(model: ModelInfo, records: Model[]): Awaitable<Model[]> {
  if (records.length < 2 || relationsOf(model).size === 0) return records
  const siblings = records.map((record) => new WeakRef(record))
  for (const record of records) record[stateOfRecord]().siblings = siblings
  pinned += records.length
  if (pinned < MOST_PINNED) return records
  pinned = 0
  return nextTurn(records)
}
