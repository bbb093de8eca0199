import { randomUUID } from 'node:crypto'
import { now } from '../../support/index.js'
import type { Description } from '../definition/description.js'
import { copyOf, type Field } from '../definition/field.js'
import { hashPassword } from '../password.js'

/** Whether the database supplies the value when a new row has none. */
export function isFilledByDatabase({ column }: Field): boolean {
  return column.autoIncrement === true || column.generated !== undefined || column.default?.kind === 'sql'
}

/** Whether the model makes up a UUID for a new record's key. */
export function isRandomKey({ primaryKey }: Description, field: Field): boolean {
  const { type, references, default: fallback } = field.column
  return type === 'uuid' && !references && !fallback && primaryKey.length === 1 && primaryKey[0] === field
}

/** The record's value for a field that a new record leaves out; `undefined` if the model has none. */
export function defaultOf(description: Description, field: Field): unknown {
  const { default: fallback, nullable, type } = field.column
  if (isRandomKey(description, field)) return field.fromStored(randomUUID())
  if (fallback?.kind === 'make') return fallback.make()
  if (fallback?.kind === 'value') return field.fromStored(copyOf(field.toStored(fallback.value)))
  if (fallback?.kind === 'now') return field.fromStored(type === 'date' ? now().toISOString().slice(0, 10) : now())
  return nullable && !isFilledByDatabase(field) ? null : undefined
}

/** What the model and its traits add to every write, as records' values. */
export function stampsOf(description: Description, action: 'create' | 'update'): Map<Field, unknown> {
  const entries = description.stamps.flatMap((stamp) => Object.entries(stamp(action) ?? {}))
  return new Map(entries.map(([key, value]) => [description.field(key), value]))
}

/** The stamps of an update, as stored values. */
export function updateStamps(description: Description): [Field, unknown][] {
  return Array.from(stampsOf(description, 'update'), ([field, value]) => [field, field.toStored(value)])
}

/** The hashes of the passwords among some stored values. */
export async function hashesOf(values: Iterable<readonly [Field, unknown]>): Promise<Map<Field, unknown>> {
  const hashes = new Map<Field, unknown>()
  for (const [field, stored] of values)
    if (field.column.password && typeof stored === 'string') hashes.set(field, await hashPassword(stored))
  return hashes
}
