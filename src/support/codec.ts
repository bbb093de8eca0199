import { CorvelError, codeOf, newerFormat } from './error.js'
import { isPlainObject, kindOf } from './kinds.js'

/*
 * JSON in which every array is a tagged value: ["list", items], ["date", iso], ["bigint", digits], ["bytes", base64],
 * ["number", "NaN"] or ["undefined"]. Strings, finite numbers, booleans, null and objects stand for themselves.
 */

/** Text from which `unpack` gives back a value of the same type. It refuses what it could not. */
export function pack(value: unknown): string {
  return JSON.stringify(tagged(value, []))
}

export function unpack(text: string): unknown {
  return untagged(JSON.parse(text))
}

/** For a list that one entry from a newer version must not spoil. That entry is given as its text. */
export function unpackIfKnown(text: string): unknown {
  try {
    return unpack(text)
  } catch (error) {
    if (codeOf(error) !== 'E_NEWER_FORMAT') throw error
    return text
  }
}

function tagged(value: unknown, parents: readonly unknown[]): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value
  if (value === undefined) return ['undefined']
  if (typeof value === 'number' || typeof value === 'bigint') return [typeof value, String(value)]
  if (value instanceof Date && !Number.isNaN(value.getTime())) return ['date', value.toISOString()]
  if (Buffer.isBuffer(value)) return ['bytes', value.toString('base64')]
  const inner = (item: unknown): unknown => tagged(item, [...parents, value])
  if (!parents.includes(value) && Array.isArray(value)) return ['list', Array.from(value, inner)]
  if (!parents.includes(value) && isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]))
  const what = parents.includes(value) ? 'a value that contains itself' : kindOf(value)
  throw new CorvelError(
    'E_INVALID_VALUE',
    `Cannot store ${what}: it would not come back as it is. Use plain data, such as a record's id or its toJSON().`,
  )
}

const READERS: Record<string, (content: never) => unknown> = {
  list: (items: unknown[]) => items.map(untagged),
  date: (text: string) => new Date(text),
  bytes: (text: string) => Buffer.from(text, 'base64'),
  bigint: BigInt,
  number: Number,
  undefined: () => undefined,
}

function untagged(value: unknown): unknown {
  if (isPlainObject(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, untagged(item)]))
  if (!Array.isArray(value)) return value
  const read = Object.hasOwn(READERS, value[0]) ? READERS[value[0]] : undefined
  if (read) return read(value[1] as never)
  throw newerFormat('This value')
}
