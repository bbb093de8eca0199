import { DatabaseError, ForeignKeyViolationError } from '../../database/index.js'
import { HttpError } from '../../http/index.js'
import type { Model } from '../../orm/index.js'
import { now } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import { changesBetween, type Snapshot, snapshotOf } from '../audit/changes.js'
import type { Change, Entry, Recorder } from '../audit/trail.js'
import { findByKeys } from '../records/find.js'
import { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import type { Input } from './input.js'
import { catchUpSequence } from './sequence.js'
import { type Vetted, vet } from './vetting.js'

/** No model has this property. */
const REFUSED = '\0'

/** Runs some changes in one transaction, with their audit entries. */
export function writing<Outcome>(
  { access, resource }: Grant,
  work: (writer: Writer) => Promise<Outcome>,
  note: string | null = null,
): Promise<Outcome> {
  return access.site.trail().recording(resource.db, async (record) => {
    const writer = new Writer(record, note)
    const outcome = await work(writer)
    // This comes last, since a rollback would not undo it.
    if (writer.hasGivenIds) await catchUpSequence(resource)
    return outcome
  })
}

/** Changes records through their models, as far as the visitor may. Faults are named by their columns. */
export class Writer {
  lastEntry: Entry | undefined
  /** A record was created with a value for a column that the database counts up. */
  hasGivenIds = false
  readonly #record: Recorder
  readonly #note: string | null

  constructor(record: Recorder, note: string | null) {
    this.#record = record
    this.#note = note
  }

  async create(grant: Grant, input: Input): Promise<Row> {
    const vetted = await vet(grant.require('create'), input, undefined)
    const record = await saved(grant, vetted, (values) => grant.resource.query().forceCreate(values as never))
    const row = await reread(new Row(grant, record))
    this.hasGivenIds ||= [...vetted.values.keys()].some(({ column }) => column.autoIncrement)
    this.log(row, 'create', changesBetween(new Map(), snapshotOf(row)))
    return row
  }

  /** Writes only what differs. Where nothing does, it gives the same row. */
  async update(row: Row, input: Input): Promise<Row> {
    const { grant, record } = row
    const vetted = await vet(grant, input, row)
    if (vetted.values.size + vetted.faults.size === 0) return row
    await assertAllowed('update', row)
    const [before, key] = [snapshotOf(row), row.key]
    const after = await reread(
      new Row(grant, await saved(grant, vetted, (values) => record.forceUpdate(values as never))),
    )
    if (after.key !== key) this.log({ grant, key }, 'move', [])
    this.log(after, 'update', changesBetween(before, snapshotOf(after)))
    return after
  }

  /** Moves a record to the trash, if it has one and is not there already. */
  async delete(row: Row, note?: string): Promise<void> {
    await assertAllowed('delete', row)
    const isSoft = row.grant.resource.hasTrash && !row.isTrashed
    const before = snapshotOf(row)
    await (isSoft ? row.record.delete() : row.record.forceDelete())
    this.log(row, isSoft ? 'trash' : 'delete', isSoft ? [] : changesBetween(before, new Map()), note)
  }

  async restore(row: Row): Promise<void> {
    await assertAllowed('delete', row)
    await row.record.restore()
    this.log(row, 'restore', [])
  }

  /** Runs the app's own code on some records, and logs whatever it did to them. */
  async run<Outcome>(
    grant: Grant,
    rows: readonly Row[],
    label: string,
    work: () => Outcome,
  ): Promise<Awaited<Outcome>> {
    const before = new Map<Row, Snapshot>(rows.map((row) => [row, snapshotOf(row)]))
    const outcome = await work()
    const found = await findByKeys(
      grant,
      rows.flatMap(({ key }) => key ?? []),
      grant.resource.query().withoutGlobalScopes(),
    )
    for (const [row, snapshot] of before)
      this.log(row, 'run', changesBetween(snapshot, snapshotOf(found.find(({ key }) => key === row.key))), label)
    return outcome
  }

  log(
    { grant, key = '' }: Pick<Row, 'grant' | 'key'>,
    action: Entry['action'],
    changes: readonly Change[],
    note = this.#note,
  ): void {
    this.lastEntry = {
      at: now(),
      actor: grant.access.user,
      action,
      resource: grant.resource.name,
      record: key,
      note,
      changes,
    }
    this.#record(this.lastEntry)
  }
}

/** @throws {HttpError} 403. */
export async function assertAllowed(ability: 'update' | 'delete', row: Row): Promise<void> {
  if (ability === 'update' && row.isTrashed) throw new HttpError(409, `Restore "${row.title}" from the trash first.`)
  if (!(await row.grant.allows(ability, row.record))) throw row.grant.refusal(ability, `"${row.title}"`)
}

async function saved(
  grant: Grant,
  { values, faults }: Vetted,
  save: (values: object) => Promise<Model>,
): Promise<Model> {
  const own: [string, unknown][] = []
  for (const [field, stored] of values) {
    try {
      own.push([field.column.key, field.toRecord(stored)])
    } catch {
      faults.set(field, `${field.label} is not valid.`)
    }
  }
  try {
    // An unknown key makes the model refuse the save, but only after it has found the faults of the other fields.
    return await save(Object.fromEntries(faults.size > 0 ? [...own, [REFUSED, true]] : own))
  } catch (error) {
    throw byColumn(grant, error, { values, faults })
  }
}

function byColumn({ resource }: Grant, error: unknown, { values, faults }: Vetted): unknown {
  if (!(error instanceof ValidationError)) return error
  // An engine seldom says whose value it refused. It can only be one that was written, and is likeliest one that nothing else checks.
  const written = [...values.keys()]
  const [suspect, rival] = written.some(({ type }) => type === 'other')
    ? written.filter(({ type }) => type === 'other')
    : written
  const errors = new Map<string, readonly string[]>()
  for (const [path, messages] of Object.entries(error.errors).filter(([key]) => key !== REFUSED)) {
    const [field] = resource.keyed(path.replace(/\..*/s, ''))
    const name = (field ?? (rival ? undefined : suspect))?.name ?? '_'
    errors.set(name, [
      ...(errors.get(name) ?? []),
      ...messages.map((message) => (field ? relabelled(message, field) : withCause(message, error.cause))),
    ])
  }
  for (const [{ name }, message] of faults) errors.set(name, [message])
  return new ValidationError(Object.fromEntries(errors))
}

function relabelled(message: string, { label, column }: Field): string {
  return message.startsWith(`${column.label} `) ? label + message.slice(column.label.length) : message
}

/** Where no field is at fault, the engine's own words are all that can help. */
function withCause(message: string, cause: unknown): string {
  return cause instanceof DatabaseError && !(cause instanceof ForeignKeyViolationError)
    ? `${message} ${cause.message}`
    : message
}

/** Triggers and defaults may have changed what was written. A global scope may now hide it, but `rows` must not. */
async function reread(row: Row): Promise<Row> {
  const { grant, key } = row
  const [found] = await findByKeys(grant, key === undefined ? [] : [key], grant.query().withoutGlobalScopes())
  if (!found && grant.resource.options.rows)
    throw new HttpError(403, 'With these values, the record would not be one that you may see.')
  return found ?? row
}
