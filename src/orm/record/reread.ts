import { ColumnRef, inList, type QueryState, type Result, read, seal, type Value } from '../../database/index.js'
import { type Field, keyText } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { ModelNotFoundError } from '../errors.js'
import { selectionsOf, tableState } from '../query/state.js'
import { layoutOf } from './hydrate.js'
import { rowOf, storedKey } from './row.js'
import type { RecordState } from './state.js'

/** Reads the values that the database computed for records that were just written. */
export async function reread(
  model: ModelInfo,
  states: readonly RecordState[],
  fields: readonly Field[],
): Promise<void> {
  const { description } = model
  const { primaryKey, table } = description
  if (primaryKey.length === 0) return
  const keys = states.map(storedKey)
  // For a composite key this may find more rows than were written. They match no record below.
  const tests = primaryKey.map(({ name }, index) =>
    inList(new ColumnRef(table, name), [...new Set(keys.map((key) => key[index] as Value))]),
  )
  const { columns, rows } = await select(seal(tableState(description), ...tests), [...primaryKey, ...fields])

  const byKey = new Map(states.map((state, index) => [keys[index]?.map(keyText).join('\0'), state]))
  const layout = [...layoutOf(description, columns)]
  const { transaction } = tableState(description).executor()
  for (const row of rows) {
    const stored = layout.map(
      ([field, { index, decode }]) => [field, row[index] === null ? null : decode(row[index])] as const,
    )
    const key = stored.slice(0, primaryKey.length).map(([, part]) => keyText(part))
    byKey.get(key.join('\0'))?.wrote(new Map(), new Map(stored.slice(primaryKey.length)), transaction)
  }
}

/** Reads a record's row again, dropping its changes. */
export async function refreshRecord(state: RecordState): Promise<void> {
  const { name, description } = state.model
  const { columns, rows } = await select(rowOf(state), description.fieldList)
  const [row] = rows
  if (!row) throw new ModelNotFoundError(name)
  const layout = layoutOf(description, columns)
  state.read(layout, row)
  state.refused = undefined
  for (const field of layout.keys()) state.values[field.key] = field.fromStored(state.original(field))
}

async function select(state: QueryState, fields: readonly Field[]): Promise<Result> {
  return read(state.with({ columns: selectionsOf(fields, state.from.name), fromPrimary: true, muted: 'all' }))
}
