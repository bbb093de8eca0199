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
    for (const [index, { state, sent, hashes }] of rows.entries()) {
      const parts = description.primaryKey.length > 1 ? (keys[index] as unknown[]) : [keys[index]]
      const generated = description.primaryKey.flatMap((field, place): [Field, unknown][] =>
        sent.has(field)
          ? []
          : [[field, field.decoderFor({ type: field.column.type, decode: undefined })(parts[place] ?? null)]],
      )
      state.wrote(sent, new Map([...hashes, ...generated]), transaction)
    }
    const computed = [...description.fields.values()].filter(
      (field) => isFilledByDatabase(field) && !field.column.primary,
    )
    if (computed.length > 0 && !isPretending) await reread(model, states, computed)
    if (description.hooks.size === 0) return
    for (const { state, sent } of rows)
      await runHooks(state, ['afterCreate', 'afterSave', 'afterCommit'], eventOf('create', [...sent.keys()]))
  })
}

interface PreparedRow {
  readonly state: RecordState
  readonly sent: ReadonlyMap<Field, unknown>
  readonly hashes: ReadonlyMap<Field, unknown>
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
  for (const state of states) {
    const { values, exists } = state
    if (exists) continue
    const stamps = stampsOf(description, 'create')
    for (const field of description.fields.values()) {
      if (values[field.key] === null && field.column.autoIncrement) values[field.key] = undefined
      if (values[field.key] === undefined)
        values[field.key] = stamps.has(field) ? stamps.get(field) : defaultOf(description, field)
    }
  }
  await validateRecords(model, states, { action: 'create', isList, asRecords })

  const rows: PreparedRow[] = []
  const hasPasswords = [...description.fields.values()].some(({ column }) => column.password)
  for (const state of states) {
    const sent = state.snapshot(state.changed())
    const hashes = hasPasswords ? await hashesOf(sent) : new Map<Field, unknown>()
    rows.push({ state, sent, hashes, row: toRow([...sent, ...hashes]) })
  }
  return rows
}
