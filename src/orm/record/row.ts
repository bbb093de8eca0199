import { ColumnRef, compare, type QueryState, type Row, seal, type Value } from '../../database/index.js'
import { CorvelError, listOf } from '../../support/index.js'
import type { Field } from '../definition/field.js'
import { ModelNotFoundError, StaleRecordError } from '../errors.js'
import { tableQuery, tableState } from '../query/state.js'
import type { RecordState } from './state.js'

// A record's own row is reached by its key alone: a record that a lifted scope let through must still be saved.

/** The key as it is stored. */
export function storedKey(state: RecordState): Value[] {
  const { name, description } = state.model
  if (description.primaryKey.length === 0)
    throw new CorvelError('E_NO_KEY', `${name} has no primary key, so its records can only be read.`)
  if (!state.exists) throw new CorvelError('E_NO_KEY', `This ${name} is not in the database. Save it first.`)
  const key = description.primaryKey.map((field) => state.original(field))
  if (!key.includes(undefined)) return key as Value[]
  throw new CorvelError(
    'E_NO_KEY',
    `This ${name} was read without its key. Select ${listOf(
      description.primaryKey.map((field) => field.key),
      'and',
    )} too.`,
  )
}

export function rowOf(state: RecordState): QueryState {
  const { description } = state.model
  const key = storedKey(state)
  const tests = description.primaryKey.map(({ name }, index) =>
    compare(new ColumnRef(description.table, name), '=', key[index] ?? null),
  )
  return seal(tableState(description), ...tests)
}

/** The row, as long as it still has the version that is on the record. */
export function unchangedRowOf(state: RecordState): QueryState {
  const { name, description } = state.model
  const row = rowOf(state)
  if (!description.version) return row
  const version = state.current(description.version)
  if (Number.isSafeInteger(version))
    return seal(row, compare(new ColumnRef(description.table, description.version.name), '=', version as number))
  throw new CorvelError('E_NO_KEY', `This ${name} has no version to check. Select "${description.version.key}" too.`)
}

/** The error for a write that matched no row. */
export async function missedRow(state: RecordState): Promise<Error> {
  const { name, description } = state.model
  const isThere = description.version !== undefined && (await tableQuery(rowOf(state)).exists())
  return isThere ? new StaleRecordError(name) : new ModelNotFoundError(name)
}

/** Stored values, by their columns' names. */
export function toRow(values: Iterable<readonly [Field, unknown]>): Row {
  const row: Row = {}
  for (const [{ name }, stored] of values) {
    if (name === '__proto__') Object.defineProperty(row, name, { value: stored, enumerable: true, writable: true })
    else row[name] = stored
  }
  return row
}
