import { parseValue, type Query, type Row, sql, type TableShape, type Value } from '../../database/index.js'
import { listOf } from '../../support/index.js'
import type { Faults } from '../../validation/index.js'
import type { Description } from '../definition/description.js'
import { type Field, keyText } from '../definition/field.js'
import { tableQuery, tableState } from '../query/state.js'
import { storedKey } from '../record/row.js'
import type { RecordState } from '../record/state.js'

// These look at whole tables, past scopes and listeners, because that is what the indexes and foreign keys see.

export interface Candidate {
  readonly state: RecordState
  readonly prefix: string
  /** The fields that are being written. */
  readonly fields: readonly Field[]
  readonly faulty: readonly Field[]
}

interface Wanted extends Candidate {
  readonly values: readonly Value[]
}

/** Finds the values that are taken, and the parents that are missing, in one query for each index and key. */
export async function lookUp(
  description: Description,
  candidates: readonly Candidate[],
  faults: Faults,
): Promise<void> {
  for (const fields of [description.primaryKey, ...description.uniques]) {
    const wanted = wantedIn(candidates, fields)
    if (wanted.length === 0) continue
    for (const { prefix } of await taken(description, fields, wanted))
      faults.add(prefix + (fields.at(-1) as Field).key, takenMessage(fields))
  }
  for (const field of description.fieldList) {
    const wanted = field.column.references ? wantedIn(candidates, [field]) : []
    if (wanted.length === 0) continue
    for (const { prefix } of await orphans(description, field, wanted, candidates))
      faults.add(prefix + field.key, missingMessage(field))
  }
}

export function takenMessage(fields: readonly Field[]): string {
  const others = fields.slice(0, -1).map(({ label }) => label.toLowerCase())
  return (fields.at(-1) as Field).message(
    'unique',
    `is already taken${others.length > 0 ? ` for this ${listOf(others, 'and').replaceAll('"', '')}` : ''}`,
  )
}

export function missingMessage(field: Field): string {
  return field.message('references', 'does not exist')
}

/** NULL clashes with nothing, and refers to nothing. */
function wantedIn(candidates: readonly Candidate[], fields: readonly Field[]): Wanted[] {
  const isWritten = (candidate: Candidate): boolean =>
    fields.some((field) => candidate.fields.includes(field)) &&
    !fields.some((field) => candidate.faulty.includes(field))
  return candidates.filter(isWritten).flatMap((candidate) => {
    const values = fields.map((field) => candidate.state.current(field))
    const isComparable =
      values.every((value) => value !== null && value !== undefined) &&
      fields.every(({ column }) => column.type !== 'json')
    return isComparable ? [{ ...candidate, values: values as Value[] }] : []
  })
}

async function taken(description: Description, fields: readonly Field[], wanted: readonly Wanted[]): Promise<Wanted[]> {
  let query = matching(
    tableQuery(tableState(description)),
    fields.map(({ name }) => name),
    wanted,
  )
  const [only, second] = wanted
  if (only && !second) {
    if (only.state.exists) {
      const key = storedKey(only.state)
      query = query.whereNot((own) =>
        description.primaryKey.reduce((each, { name }, index) => each.where(sql.column(name), key[index]), own),
      )
    }
    // The engine decides what is equal: MySQL ignores case.
    return (await query.exists()) ? [only] : []
  }
  const seen = new Set((await query.get()).map(textOf))
  return wanted.filter(({ values }) => seen.has(textOf(values)) || !seen.add(textOf(values)))
}

async function orphans(
  description: Description,
  field: Field,
  all: readonly Wanted[],
  batch: readonly Candidate[],
): Promise<Wanted[]> {
  const { table = '', column } = field.column.references ?? {}
  const state = tableState(description).with({ from: { name: table, table }, shape: undefined })
  const executor = state.executor()
  const shape: TableShape = await executor.resources.catalog.shape(executor, state.from)
  const name = column ?? shape.primaryKey[0] ?? 'id'
  if (executor.isPretending) return []

  // A record may refer to itself, or to another of its batch.
  const own = table === description.table ? description.fieldNamed(name) : undefined
  const inBatch = new Set(
    own ? batch.flatMap(({ state, faulty }) => (faulty.includes(own) ? [] : keyText(state.current(own)))) : [],
  )
  const wanted = all.filter(({ values }) => !inBatch.has(textOf(values)))
  const possible = wanted.filter(
    ({ values: [value] }) => parseValue(shape.columns.get(name), value as NonNullable<Value>) !== undefined,
  )
  const rows = possible.length > 0 ? await matching(tableQuery(state), [name], possible).get() : []
  // Whether the engine ignores case is not known here. Its foreign key has the last word.
  const found = new Set(rows.map((row) => textOf(row).toLowerCase()))
  return wanted.filter(({ values }) => !found.has(textOf(values).toLowerCase()))
}

function matching(table: Query, names: readonly string[], wanted: readonly Wanted[]): Query {
  const selected = table.select(...names.map((name) => sql.column(name))) as Query
  return names.reduce(
    (query, name, index) => query.whereIn(sql.column(name), new Set(wanted.map(({ values }) => values[index]))),
    selected,
  )
}

function textOf(values: Row | readonly Value[]): string {
  return Object.values(values).map(keyText).join('\0')
}
