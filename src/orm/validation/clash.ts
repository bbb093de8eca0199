import {
  CheckViolationError,
  DatabaseError,
  ForeignKeyViolationError,
  NotNullViolationError,
  UniqueViolationError,
} from '../../database/index.js'
import { NO_FIELD, ValidationError } from '../../validation/index.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import type { RecordState } from '../record/state.js'
import { missingMessage, takenMessage } from './lookups.js'

/** Turns what only the database caught into the error that validation would have thrown. Any other error is kept. */
export function asValidationError(
  { description }: ModelInfo,
  error: unknown,
  states: readonly RecordState[] = [],
): unknown {
  if (!(error instanceof DatabaseError)) return error
  const isOwn = error.table === undefined || error.table.toLowerCase() === description.table.toLowerCase()
  let fields = isOwn ? error.columns.flatMap((name) => description.fieldNamed(name) ?? []) : []
  // The driver's error quotes the values, and may end up in a log.
  const cause = description.fieldList.some(({ column }) => column.hidden) ? undefined : error
  const fault = (message: (field: Field) => string, otherwise: string): ValidationError => {
    const field = fields.at(-1)
    return new ValidationError(field ? { [field.key]: message(field) } : { [NO_FIELD]: otherwise }, { cause })
  }

  if (error instanceof UniqueViolationError)
    return fault(() => takenMessage(fields), 'Another record already has these values.')
  if (error instanceof ForeignKeyViolationError) {
    // SQLite names no column. If only one reference was written, it was that one.
    const written = new Set(states.flatMap((state) => state.changed()).filter(({ column }) => column.references))
    if (fields.length === 0 && written.size === 1) fields = [...written]
    return fault(missingMessage, 'This would leave a record referring to one that does not exist.')
  }
  if (error instanceof NotNullViolationError && fields.length > 0)
    return fault((field) => field.message('required', 'is required'), '')
  const isRefusedValue = error instanceof CheckViolationError || error.code === 'E_INVALID_VALUE'
  return isRefusedValue
    ? fault((field) => field.message('type', 'cannot be stored'), 'The database does not allow these values.')
    : error
}
