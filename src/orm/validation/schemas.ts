import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { ZodObject, ZodOptional, ZodType } from 'zod'
import type { Columns } from '../../database/index.js'
import { type Awaitable, andThen } from '../../support/index.js'
import { pathOf, zod } from '../../validation/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { Attributes, Changes, Marked, NewValues } from '../definition/types.js'
import { isFilledByDatabase, isRandomKey } from '../record/defaults.js'
import { columnSchema } from './column-schema.js'

type SchemaOf<Cols extends Columns, Values> = ZodObject<{
  [Key in keyof Values & keyof Cols]: undefined extends Values[Key]
    ? ZodOptional<ZodType<Attributes<Cols>[Key], Exclude<Values[Key], undefined>>>
    : ZodType<Attributes<Cols>[Key], Values[Key]>
}>

export type CreateSchema<Cols extends Columns> = SchemaOf<Cols, Omit<NewValues<Cols>, Marked<Cols, 'id'>>>
export type UpdateSchema<Cols extends Columns> = SchemaOf<Cols, Omit<Changes<Cols>, Marked<Cols, 'id'>>>

const schemas = new WeakMap<Field, ZodType>()

/** Takes a stored value, and gives the record's: the column's own checks, then its cast, then its rules. */
export function fieldSchema(field: Field): ZodType {
  const known = schemas.get(field)
  if (known) return known
  const { cast, rules = [], nullable } = field.column
  let schema = columnSchema(field)
  if (cast) schema = schema.transform((stored, context) => castOrRefuse(field, stored, context))
  for (const rule of rules) schema = schema.transform((value, context) => applyRule(rule, value, context))
  // A rule may have changed the value, which must still fit the column.
  if (rules.length > 0 && !cast) schema = schema.pipe(columnSchema(field))
  schemas.set(field, nullable ? schema.nullable() : schema)
  return fieldSchema(field)
}

/** The fields that a request may set. What needs the database, such as `unique`, is checked on saving. */
export function modelSchema(description: Description, action: 'create' | 'update'): ZodObject {
  const entries = description.fieldList
    .filter(({ column }) => !column.guarded && !column.generated && !column.autoIncrement)
    .map((field) => {
      const { nullable, default: fallback } = field.column
      const isOptional =
        action === 'update' || nullable || fallback || isFilledByDatabase(field) || isRandomKey(description, field)
      const schema = isOptional ? fieldSchema(field).optional() : fieldSchema(field)
      // Emptying a required field of a form is a fault, and no way to leave it as it is. For a password, it is that way.
      return [
        field.key,
        action === 'update' && !nullable && !field.column.password ? schema.meta({ 'x-not-blank': true }) : schema,
      ] as const
    })
  return zod().object(Object.fromEntries(entries))
}

interface Context {
  addIssue(issue: { code: 'custom'; message: string; path?: PropertyKey[] }): void
}

function applyRule(rule: StandardSchemaV1, value: unknown, context: Context): Awaitable<unknown> {
  return andThen(rule['~standard'].validate(value), (result) => {
    if (!result.issues) return result.value
    for (const issue of result.issues) context.addIssue({ code: 'custom', message: issue.message, path: pathOf(issue) })
    return value
  })
}

function castOrRefuse(field: Field, stored: unknown, context: Context): unknown {
  try {
    return field.fromStored(stored)
  } catch {
    context.addIssue({ code: 'custom', message: field.message('type', 'is not valid') })
    return stored
  }
}
