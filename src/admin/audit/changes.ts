import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { display } from '../values/display.js'
import { inJson, textOf } from '../values/text.js'
import type { Change } from './trail.js'

/** A record's stored values at one moment. */
export type Snapshot = ReadonlyMap<Field, { readonly text: string | null; readonly shown: unknown }>

export function snapshotOf(row: Row | undefined): Snapshot {
  return snapshot(row?.grant.resource.fields.map((field) => [field, row.get(field)]) ?? [])
}

export function snapshot(values: readonly (readonly [Field, unknown])[]): Snapshot {
  return new Map(
    values.map(([field, value]) => {
      const shown = Buffer.isBuffer(value) ? display(value) : structuredClone(inJson(value))
      return [field, { text: value === null ? null : textOf(field, value), shown }]
    }),
  )
}

export function changesBetween(before: Snapshot, after: Snapshot): Change[] {
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((field): Change[] => {
    const [from, to] = [before.get(field), after.get(field)]
    // The entry has its own time.
    if (field.column.guarded && field.column.key === 'updatedAt') return []
    if ((from?.text ?? null) === (to?.text ?? null)) return []
    return [
      field.isSecret
        ? { column: field.name }
        : { column: field.name, from: from?.shown ?? null, to: to?.shown ?? null },
    ]
  })
}
