import { getOrInsert, isPlainObject } from '../../support/index.js'
import type { Description } from '../definition/description.js'
import type { AnyRecord, ColumnsOf, Marked } from '../definition/types.js'
import { compileSerialiser } from './compiled.js'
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

const serialisers = new WeakMap<Description, ReturnType<typeof compileSerialiser>>()

export function recordJson({ model: { description }, values, extras, loads }: RecordState): Record<string, unknown> {
  const { fields, computed } = description
  const whole = getOrInsert(serialisers, description, () => compileSerialiser(description))(values, jsonOf)
  const json = whole ?? {}
  const add = (key: string): void => {
    const value = values[key]
    if (value !== undefined) json[key] = jsonOf(value)
  }
  if (!whole) for (const { key, column } of fields.values()) if (!column.hidden) add(key)
  // A computed property may read any column, so it is left out where some were not selected.
  if (whole) for (const key of computed.keys()) add(key)
  if (extras) for (const key of extras) add(key)
  if (loads) for (const key of loads.keys()) add(key)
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
