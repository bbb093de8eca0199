import { assertRow, invalidQuery, type Row, seal, stateOf } from '../../database/index.js'
import { kindOf } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { createRecords } from '../record/create.js'
import { fill } from '../record/fill.js'
import type { Model } from '../record/model.js'
import { stateOfRecord } from '../record/state.js'
import { type AnyQuery, type ModelState, queryWith } from './state.js'

interface Creation {
  readonly isList: boolean
  readonly force?: boolean
  /** For each record, values that the caller chose in code, which may be guarded. */
  readonly trusted?: readonly Row[]
}

/** Makes unsaved records. A relation's own columns win over the values. */
export function newRecords(
  { model, origin }: ModelState,
  list: unknown,
  { force = false, trusted }: Omit<Creation, 'isList'>,
): Model[] {
  if (!Array.isArray(list)) throw invalidQuery(`createMany() takes a list, not ${kindOf(list)}.`)
  return Array.from(list, (values, index) => {
    const record = new model.Class()
    fill(record[stateOfRecord](), values, force)
    for (const fixed of [trusted?.[index], origin?.presets]) if (fixed) fill(record[stateOfRecord](), fixed, true)
    return record
  })
}

export function createThrough(state: ModelState, list: unknown, creation: Creation): Promise<Model[]> {
  const create = async (): Promise<Model[]> => {
    const records = newRecords(state, list, creation)
    const states = records.map((record) => record[stateOfRecord]())
    await createRecords(state.model, states, creation.isList)
    state.origin?.changed?.()
    const siblings = records.length > 1 ? records.map((record) => new WeakRef(record)) : undefined
    for (const each of states) each.siblings = siblings
    return records
  }
  return state.origin?.link ? state.origin.link(create) : create()
}

export async function findOrCreate(
  query: AnyQuery,
  match: unknown,
  values: unknown,
): Promise<{ record: Model; isNew: boolean }> {
  const state = query[stateOf]
  const trusted = assertRow('firstOrCreate', match)
  if (Object.keys(trusted).length === 0)
    throw invalidQuery('firstOrCreate() and updateOrCreate() need at least one value to match by.')
  const matching = queryWith(seal(state)).where(trusted).fromPrimary()
  const found = await matching.first()
  if (found) return { record: found, isNew: false }

  const executor = state.executor()
  const create = (): Promise<Model[]> => createThrough(state, [values], { isList: false, trusted: [trusted] })
  try {
    // The savepoint lets a PostgreSQL transaction go on after a clash.
    const [record] = await (executor.transaction ? executor.transact(create) : create())
    return { record: record as Model, isNew: true }
  } catch (error) {
    // Inside a transaction, MySQL shows the winner's row only to a read that locks.
    const winner =
      error instanceof ValidationError ? await (executor.transaction ? matching.forShare() : matching).first() : null
    if (!winner) throw error
    return { record: winner, isNew: false }
  }
}
