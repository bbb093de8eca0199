import { occurrences } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { type Fields, nestFields } from './nested-names.js'
import { tooDeep, tooManyFields, tooManyValues } from './refusals.js'

// Two bytes of either format can become an object, so each is counted before it is parsed.

const VALUES_PER_FIELD = 100
const [SPACE, PLUS] = [0x20, 0x2b]

export function parseForm(bytes: Buffer, limits: Limits): Fields {
  // `URLSearchParams` would do this itself, with a new string for each.
  const text = Buffer.from(bytes.map((byte) => (byte === PLUS ? SPACE : byte))).toString()
  if (occurrences(text, '&') > limits.fields) throw tooManyFields(limits)
  return nestFields(new URLSearchParams(text), limits)
}

export function parseJson(text: string, limits: Limits): unknown {
  const most = limits.fields * VALUES_PER_FIELD
  if (text.length > most && valuesIn(text) > most) throw tooManyValues(most)
  let value: unknown
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ''))
  } catch (cause) {
    throw new HttpError(400, 'The body is not valid JSON.', { code: 'E_INVALID_JSON', cause })
  }
  const visit = (item: unknown, depth: number): void => {
    if (typeof item !== 'object' || item === null) return
    if (depth > limits.depth) throw tooDeep(limits)
    // As an own key it is harmless, until someone copies it with Object.assign.
    Reflect.deleteProperty(item, '__proto__')
    for (const child of Object.values(item)) visit(child, depth + 1)
  }
  visit(value, 1)
  return value
}

/** Each key, and each value but the outermost, follows one of four marks. An empty list or object counts twice. */
function valuesIn(json: string): number {
  let count = 0
  let isInString = false
  for (let at = 0; at < json.length; at++) {
    const character = json[at]
    if (character === '\\') at++
    else if (character === '"') isInString = !isInString
    else if (!isInString && ',:[{'.includes(character as string)) count++
  }
  return count
}
