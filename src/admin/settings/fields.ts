import type { ColumnType } from '../../database/index.js'
import type { Option } from '../../services/options/index.js'
import { sentenceCase } from '../../support/index.js'
import { jsonSchemaOf } from '../../validation/index.js'
import { Field } from '../resources/field.js'
import { isNamedLikeSecret } from '../resources/secrets.js'

const LONG_TEXT = 255

type Schema = ReturnType<typeof jsonSchemaOf> & {
  readonly title?: string
  readonly description?: string
  readonly maxLength?: number
}

const BY_NAME: Readonly<Record<string, ColumnType>> = {
  string: 'string',
  number: 'float',
  integer: 'integer',
  boolean: 'boolean',
  bigint: 'bigint',
  date: 'instant',
}

/** An option as a field of a form. Its schema gives the control, and its `title` and `description` the words. */
export function fieldFor({ name, schema, default: fallback }: Option, index: number): Field {
  const whole: Schema = jsonSchemaOf(schema, 'input')
  const branches = whole.anyOf ?? [whole]
  const kinds = branches.flatMap((branch) => [branch.type].flat().map((type) => ({ ...branch, type }) as Schema))
  const [only, second] = kinds.filter(({ type }) => type !== 'null')
  const values = only?.enum?.every((value) => typeof value === 'string') ? (only.enum as string[]) : undefined
  // A schema that cannot describe itself is taken to be of its default's type.
  const kind = only?.['x-native'] ?? only?.type ?? (fallback instanceof Date ? 'date' : typeof fallback)
  const type = second ? 'json' : values ? 'enum' : only?.format === 'date' ? 'date' : (BY_NAME[String(kind)] ?? 'json')
  const nullable = fallback === null || kinds.some((each) => each.type === 'null')
  const label = whole.title ?? sentenceCase(name.replace(/[.-]/g, '_'))
  const hidden = (type === 'string' || type === 'json') && [name, ...propertiesIn(whole)].some(isNamedLikeSecret)
  return new Field(
    { key: name, name, label, type, values, nullable, hidden, default: { kind: 'value', value: fallback } },
    {
      hint: whole.description ?? (hidden ? 'Leave it blank to keep it.' : undefined),
      input: type === 'string' && Number(only?.maxLength) > LONG_TEXT ? 'textarea' : undefined,
    },
    index,
  )
}

/** The names of the properties that a schema has, at any depth. */
function propertiesIn(schema: unknown): string[] {
  if (typeof schema !== 'object' || schema === null) return []
  return [...Object.keys((schema as Schema).properties ?? {}), ...Object.values(schema).flatMap(propertiesIn)]
}
