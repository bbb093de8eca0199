import { isPlainObject } from '../../support/index.js'
import type { AnyRecord, ColumnsOf, Marked } from '../definition/types.js'
import type { RecordState } from './state.js'

/** What a value becomes in JSON. */
export type Json<Value> = Value extends Date | bigint | Buffer
  ? string
  : Value extends AnyRecord
    ? RecordJson<Value>
    : Value extends { toJSON(): infer Own }
      ? Json<Own>
      : Value extends object
        ? { [Key in keyof Value]: Json<Value[Key]> }
        : Value

/** A record's visible columns and computed properties, and whatever its query loaded. */
export type RecordJson<Rec extends AnyRecord> = {
  -readonly [Key in keyof Rec as IsInJson<Rec, Key> extends true ? Key : never]: Json<Rec[Key]>
} & {}

type IsInJson<Rec extends AnyRecord, Key extends keyof Rec> = Key extends keyof ColumnsOf<Rec>
  ? Key extends Marked<ColumnsOf<Rec>, 'hidden'>
    ? false
    : true
  : Key extends keyof Rec['~model']['computed']
    ? true
    : Rec[Key] extends (...parameters: never[]) => unknown
      ? false
      : IsSame<Pick<Rec, Key>, { -readonly [Own in Key]: Rec[Own] }>

/** Unlike `extends`, this tells a getter from a property. */
type IsSame<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2 ? true : false

export function recordJson({ model, values, extras = [], loads }: RecordState): Record<string, unknown> {
  const { fields, computed } = model.description
  const json: Record<string, unknown> = {}
  let isWhole = true
  for (const { key, column } of fields.values()) {
    const value = values[key]
    if (value === undefined) isWhole = false
    else if (!column.hidden) json[key] = jsonOf(value)
  }
  // A computed property may read any column, so it is left out where some were not selected.
  for (const key of [...(isWhole ? computed.keys() : []), ...extras, ...(loads?.keys() ?? [])]) {
    const value = values[key]
    if (value !== undefined) json[key] = jsonOf(value)
  }
  return json
}

function jsonOf(value: unknown): unknown {
  if (typeof value === 'bigint') return value.toString()
  if (typeof value !== 'object' || value === null) return value
  if (Buffer.isBuffer(value)) return value.toString('base64')
  if (Array.isArray(value)) return value.map(jsonOf)
  if ('toJSON' in value && typeof value.toJSON === 'function') return value.toJSON()
  return isPlainObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, jsonOf(item)]))
    : value
}
