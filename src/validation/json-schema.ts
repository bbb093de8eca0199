import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'

export interface JsonSchema {
  readonly type?: string | readonly string[]
  readonly format?: string
  readonly enum?: readonly unknown[]
  readonly const?: unknown
  readonly properties?: Readonly<Record<string, JsonSchema>>
  readonly additionalProperties?: JsonSchema | boolean
  readonly required?: readonly string[]
  readonly items?: JsonSchema | boolean
  readonly prefixItems?: readonly JsonSchema[]
  readonly anyOf?: readonly JsonSchema[]
  readonly oneOf?: readonly JsonSchema[]
  readonly allOf?: readonly JsonSchema[]
  readonly $ref?: string
  readonly $defs?: Readonly<Record<string, JsonSchema>>
  /** The schema wants a value that JSON carries as a string. */
  readonly 'x-native'?: 'date' | 'bigint'
  /** The field may be left out, but not left blank. */
  readonly 'x-not-blank'?: boolean
}

const NATIVE: Record<string, JsonSchema> = {
  date: { type: 'string', format: 'date-time', 'x-native': 'date' },
  bigint: { type: 'string', format: 'int64', 'x-native': 'bigint' },
}

const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: { type: string } } }; jsonSchema: object }): void {
    Object.assign(jsonSchema, NATIVE[zodSchema._zod.def.type])
  },
}

/** What a schema takes or gives, if its library can say. Otherwise the schema that allows anything. */
export function jsonSchemaOf(schema: StandardSchemaV1, side: 'input' | 'output'): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'] as StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props>
  try {
    return (
      jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: vendor === 'zod' ? ZOD_OPTIONS : undefined }) ?? {}
    )
  } catch {
    // The library has no JSON Schema for some part of it. It still validates.
    return {}
  }
}
