import { type Decoder, decoded, type Result, type ResultColumn } from '../../database/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { relationsOf } from '../relations/relation.js'
import type { Model } from './model.js'
import { type Layout, stateOfRecord } from './state.js'

/** Columns whose names start with this are Corvel's own, and do not become properties. */
export const INTERNAL = 'corvel_'

/** Makes records of a result's rows. With a `prefix`, only of the columns that have it. */
export function hydrate(model: ModelInfo, { columns, rows }: Result, prefix = ''): Model[] {
  const layout = layoutOf(model.description, columns, prefix)
  const places = [...layout]
  const extras = prefix ? [] : extraColumns(columns, layout)
  const extraNames = extras.map(([, { name }]) => name)
  const siblings: WeakRef<Model>[] | undefined = rows.length > 1 && relationsOf(model).size > 0 ? [] : undefined

  return rows.map((row) => {
    const record = new model.Class()
    const state = record[stateOfRecord]()
    for (const [field, { index, decode }] of places) {
      const raw = row[index]
      state.values[field.key] = raw === null ? null : field.fromStored(decode(raw))
    }
    for (const [index, column] of extras) defineValue(record, column.name, decoded(column, row[index]))
    state.read(layout, row)
    state.extras = extraNames
    state.siblings = siblings
    siblings?.push(new WeakRef(record))
    return record
  })
}

export function layoutOf(description: Description, columns: readonly ResultColumn[], prefix = ''): Layout {
  const layout = new Map<Field, { index: number; decode: Decoder }>()
  for (const [index, column] of columns.entries()) {
    const field = column.name.startsWith(prefix) ? description.fieldNamed(column.name.slice(prefix.length)) : undefined
    if (field && !layout.has(field)) layout.set(field, { index, decode: field.decoderFor(column) })
  }
  return layout
}

/** Sets a property of the record's own, whatever its class has under that name. */
export function defineValue(record: Model, name: string, value: unknown): void {
  Object.defineProperty(record, name, { value, writable: true, enumerable: true, configurable: true })
}

function extraColumns(columns: readonly ResultColumn[], layout: Layout): [index: number, column: ResultColumn][] {
  if (layout.size === columns.length) return []
  const taken = new Set(Array.from(layout.keys(), ({ name }) => name.toLowerCase()))
  return [...columns.entries()].filter(([, { name }]) => !taken.has(name.toLowerCase()) && !name.startsWith(INTERNAL))
}
