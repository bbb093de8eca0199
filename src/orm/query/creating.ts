import { assertRow, invalidQuery, type Row, seal, stateOf } from '../../database/index.js'
import { kindOf } from '../../support/index.js'
import { Faults, ValidationError } from '../../validation/index.js'
import { createRecords } from '../record/create.js'
import { fill, sortValues } from '../record/fill.js'
import type { Model } from '../record/model.js'
import { asSiblings } from '../record/siblings.js'
import { stateOfRecord } from '../record/state.js'
import { checkValue } from '../validation/values.js'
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
    return asSiblings(state.model, records)
  }
  return state.origin?.link ? state.origin.link(create) : create()
}

interface Outcome {
  readonly record: Model
  readonly isNew: boolean
}

export async function updateOrCreate(query: AnyQuery, match: unknown, values: unknown): Promise<Outcome> {
  const outcome = await findOrCreate(query, match, values)
  if (outcome.isNew) return outcome
  const state = query[stateOf]
  const presets = state.origin?.presets ?? {}
  const changes = Object.fromEntries(
    Object.entries(assertRow('updateOrCreate', values)).filter(([key]) => !Object.hasOwn(presets, key)),
  )
  if (!state.model.description.version) return { record: await outcome.record.update(changes), isNew: false }
  // The caller never saw the version that was found, so a newer one is no conflict.
  const update = async (): Promise<Model> =>
    (await query.forUpdate().findOrFail(outcome.record.getKey())).update(changes)
  return { record: await state.executor().transact(update), isNew: false }
}

export async function findOrCreate(query: AnyQuery, match: unknown, values: unknown): Promise<Outcome> {
  const state = query[stateOf]
  const given = assertRow('firstOrCreate', match)
  const matching = queryWith(seal(state))
    .where(await asStored(state, given))
    .fromPrimary()
  const found = await matching.first()
  if (found) return { record: found, isNew: false }

  const executor = state.executor()
  const create = (): Promise<Model[]> => createThrough(state, [values], { isList: false, trusted: [given] })
  try {
    // The savepoint lets a PostgreSQL transaction go on after a clash.
    const [record] = await (executor.transaction ? executor.transact(create) : create())
    return { record: record as Model, isNew: true }
  } catch (error) {
    // Inside a transaction, MySQL shows the winner's row only to a read that locks.
    const winner =
      error instanceof ValidationError ? await (executor.transaction ? matching.forUpdate() : matching).first() : null
    if (!winner) throw error
    return { record: winner, isNew: false }
  }
}

/** Values to look for, in the form that the model would store them in. */
async function asStored({ model }: ModelState, match: Row): Promise<Row> {
  const { accepted, refused } = sortValues(model.description, match, false)
  if (refused.size > 0) throw new ValidationError(Object.fromEntries(refused))
  if (Object.keys(match).length === 0 || [...accepted.keys()].some(({ column }) => column.password)) {
    throw invalidQuery(
      'firstOrCreate() and updateOrCreate() need at least one value to match by, and none can be a password.',
    )
  }
  const faults = new Faults()
  const settled = { ...match }
  for (const [field, value] of accepted) settled[field.key] = await checkValue(field, value, faults, '')
  faults.throwIfAny()
  return settled
}
