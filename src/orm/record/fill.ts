import { isPlainObject, kindOf, sentenceCase, truncate } from '../../support/index.js'
import { NO_FIELD } from '../../validation/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { RecordState } from './state.js'

export interface Sorted {
  readonly accepted: Map<Field, unknown>
  /** Why each of the other keys was refused. */
  readonly refused: Map<string, string>
}

/** Sorts values that may have come straight from a request. With `force`, guarded columns are taken too. */
export function sortValues({ fields }: Description, values: unknown, force: boolean): Sorted {
  const sorted: Sorted = { accepted: new Map(), refused: new Map() }
  if (!isPlainObject(values)) {
    sorted.refused.set(NO_FIELD, `Expected an object of values, not ${kindOf(values)}.`)
    return sorted
  }
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined) continue
    const field = fields.get(key)
    if (!field) sorted.refused.set(key, `${truncate(sentenceCase(key), 60)} is not a known field.`)
    else if (field.column.generated || (field.column.guarded && !force)) sorted.refused.set(key, cannotBeSet(field))
    else sorted.accepted.set(field, value)
  }
  return sorted
}

/** Whether a field is a key that only tells rows apart. A key of text, such as a country's code, is data. */
export function isId({ primaryKey }: Description, field: Field): boolean {
  return primaryKey.length === 1 && primaryKey[0] === field && field.column.type !== 'string'
}

export function fill(state: RecordState, values: unknown, force: boolean): void {
  const { accepted, refused } = sortValues(state.model.description, values, force)
  for (const [field, value] of accepted) {
    // An id in a request's body must not move the row.
    const movesRow = !force && state.exists && isId(state.model.description, field)
    if (movesRow && String(field.toStored(value)) !== String(state.original(field)))
      refused.set(field.key, cannotBeSet(field))
    else if (!movesRow) state.values[field.key] = value
  }
  if (refused.size > 0) state.refused = new Map([...(state.refused ?? []), ...refused])
}

export function cannotBeSet({ label }: Field): string {
  return `${label} cannot be set.`
}
