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
export function sortValues(description: Description, values: unknown, force: boolean): Sorted {
  const sorted: Sorted = { accepted: new Map(), refused: new Map() }
  sift(description, values, force, {
    accept: (field, value) => sorted.accepted.set(field, value),
    refuse: (key, reason) => sorted.refused.set(key, reason),
  })
  return sorted
}

interface Sieve {
  accept(field: Field, value: unknown): unknown
  refuse(key: string, reason: string): unknown
}

function sift({ fields }: Description, values: unknown, force: boolean, { accept, refuse }: Sieve): void {
  if (!isPlainObject(values)) {
    refuse(NO_FIELD, `Expected an object of values, not ${kindOf(values)}.`)
    return
  }
  for (const key of Object.keys(values)) {
    const value = values[key]
    if (value === undefined) continue
    const field = fields.get(key)
    if (!field) refuse(key, `${truncate(sentenceCase(key), 60)} is not a known field.`)
    else if (field.column.generated || (field.column.guarded && !force)) refuse(key, cannotBeSet(field))
    else accept(field, value)
  }
}

/** Whether a field is a key that only tells rows apart. A key of text, such as a country's code, is data. */
export function isId({ primaryKey }: Description, field: Field): boolean {
  return primaryKey.length === 1 && primaryKey[0] === field && field.column.type !== 'string'
}

export function fill(state: RecordState, values: unknown, force: boolean): void {
  const { description } = state.model
  const refuse = (key: string, reason: string): void => {
    state.refused = (state.refused ?? new Map()).set(key, reason)
  }
  const accept = (field: Field, value: unknown): void => {
    // An id in a request's body must not move the row.
    if (force || !state.exists || !isId(description, field)) state.values[field.key] = value
    else if (String(field.toStored(value)) !== String(state.original(field))) refuse(field.key, cannotBeSet(field))
  }
  sift(description, values, force, { accept, refuse })
}

export function cannotBeSet({ label }: Field): string {
  return `${label} cannot be set.`
}
