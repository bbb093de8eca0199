import {
  ColumnRef,
  compare,
  expressionOf,
  insertNewRows,
  insertRows,
  invalidQuery,
  type Row,
  seal,
  sql,
  stepped,
  updateRows,
  upsertRows,
} from '../../database/index.js'
import { groupBy, listOf } from '../../support/index.js'
import { Faults } from '../../validation/index.js'
import type { Field } from '../definition/field.js'
import { prepareRows } from '../record/create.js'
import { hashesOf, stampsOf, updateStamps } from '../record/defaults.js'
import { cannotBeSet, isId, sortValues } from '../record/fill.js'
import { toRow } from '../record/row.js'
import { stateOfRecord } from '../record/state.js'
import { asValidationError } from '../validation/clash.js'
import { checkValue } from '../validation/values.js'
import { newRecords } from './creating.js'
import { activeScopes } from './scopes.js'
import type { ModelState } from './state.js'

// Writes that make no records. Their values are checked and stamped, and no hooks run.

export async function insertMany(state: ModelState, rows: unknown): Promise<unknown[]> {
  return reportingClashes(state, insertRows(state, await checkedRows(state, rows)))
}

export async function insertNew(state: ModelState, rows: unknown): Promise<number> {
  return reportingClashes(state, insertNewRows(state, await checkedRows(state, rows)))
}

export async function upsertMany(
  state: ModelState,
  given: unknown,
  uniqueBy: readonly string[],
  update?: readonly string[],
): Promise<void> {
  const { name, description } = state.model
  const scopes = activeScopes(state)
  if (scopes.length > 0 || description.version) {
    const obstacle = scopes.length > 0 ? `the global scope ${listOf(scopes, 'and')}` : 'its optimistic lock'
    throw invalidQuery(`upsert() on ${name} would get past ${obstacle}. Use updateOrCreate(), or lift the scope first.`)
  }
  const namesOf = (keys: readonly string[]): string[] => keys.map((key) => description.field(key).name)
  const rows = await checkedRows(state, given)
  const stamped = Array.from(stampsOf(description, 'update').keys(), ({ key }) => key)
  // A default that was filled in for a new row must not overwrite what an old one has.
  const changed = ([given].flat() as Row[]).map((values) => {
    const keys = update ?? Object.keys(values).filter((key) => values[key] !== undefined && !uniqueBy.includes(key))
    return keys.length > 0 ? namesOf([...keys, ...stamped]).sort() : []
  })
  const write = async (): Promise<void> => {
    for (const group of groupBy(rows.entries(), ([index]) => changed[index]?.join('\0')).values()) {
      await upsertRows(
        state,
        group.map(([, row]) => row),
        namesOf(uniqueBy),
        changed[group[0][0]],
      )
    }
  }
  await reportingClashes(state, state.executor().transact(write))
}

export async function updateMany(
  state: ModelState,
  values: unknown,
  force: boolean,
  computed: ReadonlyMap<Field, unknown> = new Map(),
): Promise<number> {
  const { accepted, refused } = sortValues(state.model.description, values, force)
  const faults = new Faults()
  for (const [key, message] of refused) faults.add(key, message)
  for (const field of accepted.keys())
    if (!force && isId(state.model.description, field)) faults.add(field.key, cannotBeSet(field))
  for (const [field, value] of accepted)
    if (!expressionOf(value)) accepted.set(field, await checkValue(field, value, faults, ''))
  faults.throwIfAny()
  if (accepted.size + computed.size === 0) throw invalidQuery(`update() on ${state.model.name} has no values to set.`)

  const stored = Array.from(
    accepted,
    ([field, value]) => [field, expressionOf(value) ? value : field.toStored(value)] as const,
  )
  return reportingClashes(state, write(state, new Map([...stored, ...(await hashesOf(stored)), ...computed])))
}

export async function stepMany(
  state: ModelState,
  key: string,
  sign: '+' | '-',
  amount: unknown,
  values: unknown,
): Promise<number> {
  const field = state.model.description.field(key)
  return updateMany(state, values, false, new Map([[field, await stepped(state, field.name, amount, sign)]]))
}

/** Marks the rows that are not marked yet, or with `null` unmarks those that are. */
export function trashMany(state: ModelState, trash: Field, moment: Date | null): Promise<number> {
  return write(
    seal(state, compare(new ColumnRef(state.from.name, trash.name), moment ? '=' : '!=', null)),
    new Map([[trash, moment]]),
  )
}

function write(state: ModelState, stored: ReadonlyMap<Field, unknown>): Promise<number> {
  const { description } = state.model
  const stamps = updateStamps(description)
  const version = description.version
    ? [[description.version, sql`${sql.column(description.version.name)} + 1`] as const]
    : []
  return updateRows(state, toRow([...stamps, ...version, ...stored]))
}

async function checkedRows(state: ModelState, rows: unknown): Promise<Row[]> {
  if (state.origin?.link)
    throw invalidQuery('Rows inserted through this relation would not be linked to it. Use create() or createMany().')
  state.origin?.changed?.()
  const states = newRecords(state, Array.isArray(rows) ? rows : [rows], {}).map((record) => record[stateOfRecord]())
  return (await prepareRows(state.model, states, Array.isArray(rows), false)).map(({ row }) => row)
}

function reportingClashes<Outcome>({ model }: ModelState, writing: Promise<Outcome>): Promise<Outcome> {
  return writing.catch((error) => {
    throw asValidationError(model, error)
  })
}
