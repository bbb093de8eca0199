import type { Decoder } from '../../database/index.js'
import type { Description } from '../definition/description.js'
import type { Model } from './model.js'

// A loop over a model's fields names each property at run time, which is several times slower than naming it in the
// source. So each model gets these two functions written for it. Its keys may come from a foreign database:
// they enter the source only as JSON string literals, and nothing else of the model's does.

/** Where a field is in a row, and what makes its raw value the record's. */
export interface Place {
  readonly index: number
  readonly read: Decoder
}

type Filler = (record: Model, row: readonly unknown[]) => void

type Converter = (value: unknown) => unknown

/** Gives what sets a record's values from a row. It takes a place for each field in turn, if the row has that field. */
export function compileFiller({ fields }: Description): (places: readonly (Place | undefined)[]) => Filler {
  const keys = Array.from(fields.keys(), (key) => JSON.stringify(key))
  const steps = keys.map(
    (key, at) => `if (place${at} !== undefined) {
      const raw = row[place${at}.index]
      record[${key}] = raw === null ? null : place${at}.read(raw)
    }`,
  )
  return compile(
    'places',
    `const [${keys.map((_, at) => `place${at}`)}] = places
    return (record, row) => { ${steps.join('\n')} }`,
  )
}

/** Gives what makes an object of a record's visible columns, or nothing if the record lacks any column. */
export function compileSerialiser({
  fields,
}: Description): (values: object, convert: Converter) => Record<string, unknown> | undefined {
  const all = Array.from(fields.values(), ({ key, column }, at) => ({
    key: JSON.stringify(key),
    variable: `value${at}`,
    isVisible: !column.hidden,
  }))
  const entries = all.filter(({ isVisible }) => isVisible).map(({ key, variable }) => `${key}: convert(${variable})`)
  return compile(
    'values, convert',
    `const ${all.map(({ key, variable }) => `${variable} = values[${key}]`)}
    if (${all.map(({ variable }) => `${variable} === undefined`).join(' || ')}) return undefined
    return { ${entries} }`,
  )
}

function compile<Compiled>(parameters: string, body: string): Compiled {
  return new Function(parameters, `'use strict'\n${body}`) as Compiled
}
