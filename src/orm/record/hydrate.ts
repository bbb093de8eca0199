import { type Decoder, decoded, type Result, type ResultColumn } from '../../database/index.js'
import { getOrInsert } from '../../support/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { compileFiller, type Place } from './compiled.js'
import type { Model } from './model.js'
import { type Layout, stateOfRecord } from './state.js'

/** Columns whose names start with this are Corvel's own, and do not become properties. */
export const INTERNAL = 'corvel_'

type Hydrator = (row: readonly unknown[]) => Model

const fillers = new WeakMap<Description, ReturnType<typeof compileFiller>>()
// A driver gives the same list of columns each time that it runs a statement.
const hydrators = new WeakMap<ModelInfo, WeakMap<readonly ResultColumn[], Hydrator>>()

/** Makes records of a result's rows. With a `prefix`, only of the columns that have it. */
export function hydrate(model: ModelInfo, { columns, rows }: Result, prefix = ''): Model[] {
  if (prefix) return rows.map(hydratorOf(model, columns, prefix))
  const known = getOrInsert(hydrators, model, () => new WeakMap())
  return rows.map(getOrInsert(known, columns, () => hydratorOf(model, columns, '')))
}

function hydratorOf({ description, Class }: ModelInfo, columns: readonly ResultColumn[], prefix: string): Hydrator {
  const layout = layoutOf(description, columns, prefix)
  const places = description.fieldList.map((field) => placeOf(field, layout))
  const fill = getOrInsert(fillers, description, () => compileFiller(description))(places)
  const extras = prefix ? [] : extraColumns(columns, layout)
  const extraNames = extras.map(([, { name }]) => name)
  return (row) => {
    const record = new Class()
    fill(record, row)
    for (const [index, column] of extras) defineValue(record, column.name, decoded(column, row[index]))
    const state = record[stateOfRecord]()
    state.read(layout, row)
    state.extras = extraNames
    return record
  }
}

function placeOf(field: Field, layout: Layout): Place | undefined {
  const place = layout.get(field)
  if (!place) return undefined
  const { index, decode } = place
  return { index, read: field.column.cast ? (raw) => field.fromStored(decode(raw)) : decode }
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
