import { deleteRows, updateRows } from '../../database/index.js'
import { CorvelError, now } from '../../support/index.js'
import { Faults } from '../../validation/index.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { asValidationError } from '../validation/clash.js'
import { validateRecords } from '../validation/records.js'
import { checkValue } from '../validation/values.js'
import { hashesOf, updateStamps } from './defaults.js'
import { eventOf, runHooks, withHooks } from './hooks.js'
import { reread } from './reread.js'
import { missedRow, toRow, unchangedRowOf } from './row.js'
import type { RecordState } from './state.js'

/** Validates what has changed, and writes only that. With no change it sends nothing. */
export async function updateRecord(state: RecordState): Promise<void> {
  const { model } = state
  const { description } = model
  const changed = (): Field[] => state.changed().filter((field) => field !== description.version)
  if (changed().length === 0 && !state.refused) return

  await withHooks(description, async () => {
    // A check across columns needs them all, selected or not.
    const unread = description.fieldList.filter(({ key }) => state.values[key] === undefined)
    const needsAll = description.rules.length > 0 || description.uniques.some((fields) => fields.length > 1)
    if (needsAll && unread.length > 0) await reread(model, [state], unread)

    await validateRecords(model, [state], { action: 'update', isList: false, asRecords: true })
    const fields = changed()
    if (fields.length === 0) return
    await write(state, state.snapshot(fields), new Map()).catch((error) => {
      throw asValidationError(model, error, [state])
    })
    await runHooks(state, ['afterUpdate', 'afterSave', 'afterCommit'], eventOf('update', fields))
  })
}

export function deleteRecord(state: RecordState, force: boolean): Promise<void> {
  const { description } = state.model
  const trash = force ? undefined : description.trash
  const event = eventOf('delete', trash ? [trash] : [])
  if (trash && state.original(trash)) return Promise.resolve()
  return withHooks(description, async () => {
    const sent = await changesBy(state, () => runHooks(state, ['beforeDelete'], event))
    if (trash) await write(state, sent, new Map([[trash, now()]]))
    else await remove(state)
    await runHooks(state, ['afterDelete', 'afterCommit'], event)
  })
}

export async function restoreRecord(state: RecordState): Promise<void> {
  const trash = trashOf(state.model)
  const event = eventOf('restore', [trash])
  if (state.original(trash) === null) return
  await withHooks(state.model.description, async () => {
    const sent = await changesBy(state, () => runHooks(state, ['beforeRestore'], event))
    await write(state, sent, new Map([[trash, null]]))
    await runHooks(state, ['afterRestore', 'afterCommit'], event)
  })
}

export function trashOf({ name, description }: ModelInfo): Field {
  if (description.trash) return description.trash
  throw new CorvelError(
    'E_NO_SOFT_DELETES',
    `${name} has no soft deletes, so there is nothing to restore. Give it softDeletes: true.`,
  )
}

/** The values that some hooks set, checked. Whatever else has changed waits for `save()`. */
async function changesBy(state: RecordState, hooks: () => Promise<void>): Promise<Map<Field, unknown>> {
  const before = state.snapshot(state.changed())
  await hooks()
  const fields = state
    .changed()
    .filter((field) => !before.has(field) || !field.isSame(before.get(field), state.current(field)))
  const faults = new Faults()
  for (const field of fields) await checkValue(field, state.values[field.key], faults, '')
  faults.throwIfAny()
  return state.snapshot(fields)
}

/** Writes some of the record's own values, and others that go on the record only once they are stored. */
async function write(
  state: RecordState,
  sent: Map<Field, unknown>,
  others: ReadonlyMap<Field, unknown>,
): Promise<void> {
  const { description } = state.model
  const row = unchangedRowOf(state)
  const stamps = updateStamps(description)
  const assigned = new Map([...stamps.filter(([field]) => !sent.has(field)), ...(await hashesOf(sent)), ...others])
  if (description.version) assigned.set(description.version, Number(state.current(description.version)) + 1)

  const values = toRow([...sent, ...assigned])
  const { transaction, isPretending } = row.executor()
  const matched = await updateRows(row, values)
  if (isPretending) return
  if (matched === 0) throw await missedRow(state)
  state.wrote(sent, assigned, transaction)
  const generated = description.fieldList.filter(({ column }) => column.generated)
  if (generated.length > 0) await reread(state.model, [state], generated)
}

async function remove(state: RecordState): Promise<void> {
  const row = unchangedRowOf(state)
  const { transaction, isPretending } = row.executor()
  const matched = await deleteRows(row)
  if (isPretending) return
  if (matched === 0) throw await missedRow(state)
  state.wrote(new Map(), new Map(), transaction, false)
}
