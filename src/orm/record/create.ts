import { insertRows, type Row } from '../../database/index.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import { tableState } from '../query/state.js'
import { asValidationError } from '../validation/clash.js'
import { validateRecords } from '../validation/records.js'
import { defaultOf, hashesOf, isFilledByDatabase, stampsOf } from './defaults.js'
import { eventOf, runHooks, withHooks } from './hooks.js'
import { reread } from './reread.js'
import { toRow } from './row.js'
import type { RecordState } from './state.js'

/** Validates new records and inserts them, all or none. In a list, a fault's name starts with its record's place. */
export function createRecords(model: ModelInfo, states: readonly RecordState[], isList: boolean): Promise<void> {
  const { description } = model
  return withHooks(description, async () => {
    const rows = await prepareRows(model, states, isList, true)
    const table = tableState(description)
    const keys = await insertRows(
      table,
      rows.map(({ row }) => row),
    ).catch((error) => {
      throw asValidationError(model, error, states)
    })

    const { transaction, isPretending } = table.executor()
    const events = description.hooks.size > 0 ? rows.map(({ sent }) => eventOf('create', [...sent.keys()])) : []
    for (const [place, field] of description.primaryKey.entries()) {
      const decode = field.decoderFor({ type: field.column.type, decode: undefined })
      rows.forEach(({ sent, assigned }, index) => {
        const part = description.primaryKey.length > 1 ? (keys[index] as unknown[])[place] : keys[index]
        if (!sent.has(field)) assigned.push([field, decode(part ?? null)])
      })
    }
    for (const { state, sent, assigned } of rows) state.wrote(sent, assigned, transaction)

    const computed = description.fieldList.filter((field) => isFilledByDatabase(field) && !field.column.primary)
    if (computed.length > 0 && !isPretending) await reread(model, states, computed)
    for (const [index, event] of events.entries())
      await runHooks(states[index] as RecordState, ['afterCreate', 'afterSave', 'afterCommit'], event)
  })
}

interface PreparedRow {
  readonly state: RecordState
  readonly sent: Map<Field, unknown>
  /** What the write chooses: so far, the hashes of passwords. */
  readonly assigned: [Field, unknown][]
  readonly row: Row
}

/** Fills in defaults, validates, and hashes. Rows that are not `asRecords` get no hooks, and no look for clashes. */
export async function prepareRows(
  model: ModelInfo,
  states: readonly RecordState[],
  isList: boolean,
  asRecords: boolean,
): Promise<PreparedRow[]> {
  const { description } = model
  states.forEach(fillDefaults)
  await validateRecords(model, states, { action: 'create', isList, asRecords })

  const rows = states.map((state): PreparedRow => {
    const sent = state.snapshot(state.changed())
    return { state, sent, assigned: [], row: toRow(sent) }
  })
  if (!description.fieldList.some(({ column }) => column.password)) return rows
  for (const { sent, assigned, row } of rows) {
    for (const [field, hash] of await hashesOf(sent)) {
      assigned.push([field, hash])
      row[field.name] = hash
    }
  }
  return rows
}

function fillDefaults({ model: { description }, values, exists }: RecordState): void {
  if (exists) return
  const stamps = description.stamps.length > 0 ? stampsOf(description, 'create') : undefined
  for (const field of description.fieldList) {
    const value = values[field.key]
    if (value === undefined || (value === null && field.column.autoIncrement))
      values[field.key] = stamps?.has(field) ? stamps.get(field) : defaultOf(description, field)
  }
}
