import type { StandardSchemaV1 } from '@standard-schema/spec'
import { parseInstant } from '../../database/index.js'
import { isPlainObject } from '../../support/index.js'
import { type JsonSchema, jsonSchemaOf } from '../../validation/index.js'

/** Where a value came from. A `form` and a `query` hold only text; in a `form`, a box that is not ticked is absent. */
export type Origin = 'form' | 'query' | 'json'

const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((text) => [text, true] as const),
  ...['false', 'off', 'no', '0'].map((text) => [text, false] as const),
])

/**
 * JSON, or with `query` text, read as the types that a schema declares: ISO 8601 as a Date, digits as a bigint. It validates nothing.
 */
export function readAs(schema: StandardSchemaV1, value: unknown, origin: Origin = 'json'): unknown {
  return new Reader(jsonSchemaOf(schema, 'input'), origin).read(value)
}

/** Reads input as the types that a schema declares. What cannot be read so is left as it is, for the schema to refuse. */
export class Reader {
  readonly #root: JsonSchema
  readonly #origin: Origin

  constructor(root: JsonSchema, origin: Origin) {
    this.#root = root
    this.#origin = origin
  }

  read(value: unknown, schema: JsonSchema | boolean | undefined = this.#root): unknown {
    const options = this.#options(schema)
    const of = (type: string): JsonSchema[] => options.filter((option) => typesOf(option).includes(type))
    const [list] = of('array')
    const isText = this.#origin !== 'json'

    if (isText && typeof value === 'string' && value.trim() === '') {
      return of('null').length > 0 || options.some((option) => option['x-not-blank']) ? null : list ? [] : undefined
    }
    if (
      list &&
      (Array.isArray(value) ||
        (isText && options.every((option) => option === list || typesOf(option).includes('null'))))
    )
      return this.#list(value, list)
    if (isPlainObject(value) && of('object').length > 0) return this.#object(value, of('object'))
    // A hidden field before a checkbox sends one name twice, and the later one is meant.
    if (isText && Array.isArray(value) && options.some((option) => typesOf(option).length > 0))
      return this.read(value.at(-1), schema)
    return typeof value === 'string' ? this.#text(value, options) : value
  }

  #text(text: string, options: readonly JsonSchema[]): unknown {
    const allows = (type: string): boolean =>
      options.some((option) => typesOf(option).includes(type) && !option['x-native'])
    const isNative = (kind: string): boolean => options.some((option) => option['x-native'] === kind)
    const trimmed = text.trim()
    const listed = options.flatMap((option) => option.enum ?? ('const' in option ? [option.const] : []))
    if (
      listed.includes(text) ||
      options.some((option) => option.type === 'string' && !option['x-native'] && !option.enum && !('const' in option))
    )
      return text
    if (isNative('date')) return parseInstant(trimmed) ?? text
    if (isNative('bigint') && /^-?\d{1,100}$/.test(trimmed)) return BigInt(trimmed)
    if (this.#origin === 'json') return text
    const isNumber =
      /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(trimmed) &&
      (!/^[+-]?\d+$/.test(trimmed) || Number.isSafeInteger(Number(trimmed)))
    if (isNumber && (allows('number') || allows('integer'))) return Number(trimmed)
    return (allows('boolean') ? BOOLEANS.get(trimmed.toLowerCase()) : undefined) ?? text
  }

  #list(value: unknown, { items, prefixItems }: JsonSchema): unknown[] {
    // Rows that were removed from a form leave gaps in the numbers.
    const isNumbered = isPlainObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key))
    const given = Array.isArray(value) ? value : isNumbered ? Object.values(value) : [value]
    const read = given.map((item, index) => this.read(item, prefixItems?.[index] ?? items ?? {}))
    return prefixItems ? read : read.filter((item) => item !== undefined)
  }

  #object(value: Record<string, unknown>, options: readonly JsonSchema[]): Record<string, unknown> {
    // Of several shapes, those whose fixed values match: the members of a discriminated union.
    const matching = options.filter(({ properties = {} }) =>
      Object.entries(properties).every(
        ([key, field]) => !('const' in field) || String(field.const) === String(value[key]),
      ),
    )
    const shapes = matching.length > 0 ? matching : options
    const properties = new Map(shapes.flatMap((shape) => Object.entries(shape.properties ?? {})))
    const entries = Object.entries(value).map(([key, item]) => {
      const schema = properties.get(key) ?? shapes[0]?.additionalProperties
      return [key, schema ? this.read(item, schema) : item] as const
    })
    const absent = this.#origin === 'form' ? [...properties].filter(([key]) => !Object.hasOwn(value, key)) : []
    const implied = absent.map(
      ([key, schema]) =>
        [
          key,
          this.#absent(
            schema,
            shapes.some(({ required }) => required?.includes(key)),
          ),
        ] as const,
    )
    return Object.fromEntries([...entries, ...implied].filter(([, item]) => item !== undefined))
  }

  /** What a browser means by sending nothing for a field: no tick, no choice, or a group of those. */
  #absent(schema: JsonSchema, isRequired: boolean): unknown {
    const types = this.#options(schema)
      .flatMap(typesOf)
      .filter((type) => type !== 'null')
    if (types.length > 0 && types.every((type) => type === 'boolean')) return false
    if (!isRequired) return undefined
    return types.includes('array') ? [] : types.includes('object') && !schema.$ref ? this.read({}, schema) : undefined
  }

  /** The schema and every alternative inside it. */
  #options(schema: JsonSchema | boolean | undefined, seen: readonly string[] = []): JsonSchema[] {
    if (typeof schema !== 'object') return []
    const { $ref, anyOf = [], oneOf = [], allOf = [] } = schema
    const target =
      $ref && !seen.includes($ref)
        ? $ref === '#'
          ? this.#root
          : this.#root.$defs?.[$ref.replace('#/$defs/', '')]
        : undefined
    const inner = [...anyOf, ...oneOf, ...allOf, ...(target ? [target] : [])].flatMap((each) =>
      this.#options(each, $ref ? [...seen, $ref] : seen),
    )
    return inner.length > 0 && !schema['x-not-blank'] && schema.type === undefined ? inner : [schema, ...inner]
  }
}

function typesOf({ type }: JsonSchema): readonly string[] {
  return type === undefined ? [] : [type].flat()
}
