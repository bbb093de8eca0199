import { Faults } from '../../validation/index.js'
import { copyOf, type Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { isFilledByDatabase } from '../record/defaults.js'
import { eventOf, runHooks } from '../record/hooks.js'
import type { RecordState } from '../record/state.js'
import { type Candidate, lookUp } from './lookups.js'
import { checkValue, FAULTY } from './values.js'

export interface Validation {
  readonly action: 'create' | 'update'
  readonly isList: boolean
  /** Run the hooks, and look in the database for clashes and missing parents. */
  readonly asRecords: boolean
}

/**
 * Throws one `ValidationError` with every fault. The `before` hooks run in between two rounds: they see only valid
 * values, and what they set is checked too. Until then a guarded column may be missing, since a hook may be what fills it.
 */
export async function validateRecords(
  model: ModelInfo,
  states: readonly RecordState[],
  validation: Validation,
): Promise<void> {
  const { action, asRecords } = validation
  const { hooks, fieldList } = model.description
  const before = ['beforeSave', action === 'create' ? 'beforeCreate' : 'beforeUpdate'] as const
  const hasHooks = asRecords && before.some((name) => hooks.has(name))
  const required = fieldList.filter((field) => !isFilledByDatabase(field))
  const optional = fieldList.filter((field) => isFilledByDatabase(field) && !field.column.generated)
  const due = (state: RecordState): readonly Field[] => {
    if (action === 'update') return state.changed()
    const isGiven = (field: Field): boolean => optional.includes(field) && state.values[field.key] !== undefined
    return optional.some(isGiven) ? fieldList.filter((field) => required.includes(field) || isGiven(field)) : required
  }

  if (asRecords && hooks.has('beforeValidate'))
    for (const state of states) await runHooks(state, ['beforeValidate'], eventOf(action, state.changed()))
  if (!hasHooks) return check(model, states, validation, due)

  await check(model, states, validation, (state) =>
    due(state).filter((field) => !(field.column.guarded && state.values[field.key] === undefined)),
  )
  const passed = new Map(
    states.map((state) => [state, new Map(state.changed().map((field) => [field, copyOf(state.current(field))]))]),
  )
  for (const state of states) await runHooks(state, before, eventOf(action, state.changed()))
  const hasPassed = (state: RecordState, field: Field): boolean =>
    passed.get(state)?.has(field) === true && field.isSame(passed.get(state)?.get(field), state.current(field))
  await check(model, states, validation, (state) => due(state).filter((field) => !hasPassed(state, field)))
}

async function check(
  model: ModelInfo,
  states: readonly RecordState[],
  { isList, asRecords }: Validation,
  due: (state: RecordState) => readonly Field[],
): Promise<void> {
  const faults = new Faults()
  const candidates: Candidate[] = []
  // An iterator that lives across an `await` makes an object for each step, which a long list feels.
  for (let index = 0; index < states.length; index++) {
    const state = states[index] as RecordState
    const prefix = isList ? `${index}.` : ''
    const { refused } = state
    state.refused = undefined
    if (refused) for (const [key, message] of refused) faults.add(prefix + key, message)

    const fields = due(state)
    const faulty: Field[] = []
    for (let place = 0; place < fields.length; place++) {
      const field = fields[place] as Field
      const checked = refused?.has(field.key) ? FAULTY : checkValue(field, state.values[field.key], faults, prefix)
      const value = checked instanceof Promise ? await checked : checked
      if (value === FAULTY) faulty.push(field)
      else state.values[field.key] = value
    }
    candidates.push({ state, prefix, fields, faulty })
    if (fields.length > 0 && model.description.rules.length > 0)
      await applyRules(state, faults, prefix, faulty.length > 0)
  }
  if (asRecords) await lookUp(model.description, candidates, faults)
  faults.throwIfAny()
}

async function applyRules(state: RecordState, faults: Faults, prefix: string, hasFaultyValues: boolean): Promise<void> {
  for (const rule of state.model.description.rules) {
    try {
      for (const [key, message] of Object.entries((await rule(state.values)) ?? {})) {
        if (typeof message === 'string' && !faults.has(prefix + key)) faults.add(prefix + key, message)
      }
    } catch (error) {
      // A rule is written for valid values. If it trips over a faulty one, that fault is the one to report.
      if (!hasFaultyValues) throw error
    }
  }
}
