import { type Awaitable, andThen } from '../../support/index.js'
import { type Faults, pathOf } from '../../validation/index.js'
import type { Field } from '../definition/field.js'
import { fieldSchema } from './schemas.js'

/** Stands for a value that did not pass. */
export const FAULTY: unique symbol = Symbol('faulty')

/** Checks one of a record's values, and gives it in its settled form. A fault's name starts with `prefix`. */
export function checkValue(field: Field, value: unknown, faults: Faults, prefix: string): Awaitable<unknown> {
  let stored: unknown
  try {
    stored = field.toStored(value)
  } catch {
    faults.add(prefix + field.key, field.message('type', 'is not valid'))
    return FAULTY
  }
  const result = fieldSchema(field)['~standard'].validate(stored)
  if (!(result instanceof Promise) && !result.issues) return result.value
  return andThen(result, (settled) => {
    if (!settled.issues) return settled.value
    for (const issue of settled.issues)
      faults.add([prefix + field.key, ...pathOf(issue).map(String)].join('.'), issue.message)
    return FAULTY
  })
}
