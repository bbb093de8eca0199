import { setImmediate as breathe } from 'node:timers/promises'
import { sql } from '../../database/index.js'
import { HttpError } from '../../http/index.js'
import { CorvelError } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import { findByKeys } from '../records/find.js'
import { encodeKey } from '../records/key.js'
import { batchesOf } from '../records/matching.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import type { Resource } from '../resources/resource.js'
import { asRefusal } from '../shell/problems.js'
import { evened, textOf, Unreadable, valueFrom } from '../values/text.js'
import { Typed } from '../writing/input.js'
import { inWorkableOrder } from '../writing/order.js'
import { type Writer, writing } from '../writing/writer.js'
import { readCell, settledAnswers } from './cells.js'
import { type Answers, Doubt } from './choices.js'
import { type Fault, type Outcome, Report } from './report.js'
import type { Line, Sheet } from './sheet.js'

const NOTE = 'Imported'

/** One row of the file, and the record that it has the key of. */
interface Item extends Line {
  readonly key: string | undefined
  /** Held only while the row is being worked on, since a file's records would not all fit in memory. */
  existing?: Row | undefined
  /** The id to give a new record that has none. */
  id?: bigint
}

/** Updates by key, or else creates: every row, or none. A preview does all the same, and then takes it back. */
export async function importSheet(grant: Grant, sheet: Sheet, chosen: Answers, isPreview: boolean): Promise<Report> {
  await assertUndoable(grant.resource)
  const report = new Report(grant, sheet, settledAnswers(sheet, chosen))
  if (report.faults.length > 0) return report
  const undo = Symbol('undo')
  const work = async (writer: Writer): Promise<void> => {
    await new Import(grant, writer, report).run()
    if (isPreview || report.faults.length > 0) throw undo
  }
  await writing(grant, work, NOTE).catch((error) => {
    if (error !== undo) throw error
  })
  return report
}

/** On a table with no transactions, even a preview would be written. */
async function assertUndoable({ db, name, label }: Resource): Promise<void> {
  if (db.driver !== 'mysql') return
  const [made] = await db.select(sql`show create table ${sql.table(name)}`)
  const engine = /^\) ENGINE=(MyISAM|MRG_MyISAM|Aria|MEMORY|CSV|ARCHIVE)\b/im.exec(String(made?.['Create Table']))?.[1]
  if (engine)
    throw new HttpError(
      409,
      `"${label}" is a ${engine} table, which cannot undo an import. Convert it to InnoDB first.`,
    )
}

class Import {
  readonly #grant: Grant
  readonly #writer: Writer
  readonly #report: Report

  constructor(grant: Grant, writer: Writer, report: Report) {
    this.#grant = grant
    this.#writer = writer
    this.#report = report
  }

  async run(): Promise<void> {
    const report = this.#report
    const { access, resource } = this.#grant
    const items = await this.#items()
    // A record may come before the one that it refers to.
    if (access.site.relations.from(resource).some(({ to }) => to === resource)) {
      for (const batch of batchesOf(items)) await this.#findExisting(batch)
      for (const faults of await inWorkableOrder(items, (item) => this.#attempt(item))) report.refuse(faults)
      return
    }
    for (const batch of batchesOf(items)) {
      if (report.isFull) return
      await this.#findExisting(batch)
      for (const item of batch) {
        if (!report.isFull) report.refuse((await this.#attempt(item)) ?? [])
        item.existing = undefined
      }
    }
  }

  async #findExisting(batch: readonly Item[]): Promise<void> {
    const rows = await this.#rowsOf(batch)
    for (const item of batch) item.existing = rows.get(item.key)
  }

  async #rowsOf(batch: readonly Item[]): Promise<Map<string | undefined, Row>> {
    const keys = batch.flatMap(({ key }) => key ?? [])
    const rows = await findByKeys(this.#grant, keys, this.#grant.query().forUpdate())
    await breathe()
    return new Map(rows.map((row) => [row.key, row]))
  }

  async #items(): Promise<Item[]> {
    const grant = this.#grant
    const firstRows = new Map<string, number>()
    const items = this.#report.sheet.lines.flatMap((line): Item[] => {
      const key = this.#keyOf(line)
      const earlier = key === undefined ? undefined : firstRows.get(key)
      if (key !== undefined && !earlier) firstRows.set(key, line.row)
      if (earlier)
        this.#report.refuse([
          { row: line.row, column: grant.resource.key[0]?.name ?? null, message: `Row ${earlier} has the same key.` },
        ])
      return earlier ? [] : [{ ...line, key }]
    })
    await this.#numberNewRecords(items)
    return items
  }

  #keyOf({ cells }: Line): string | undefined {
    const { sheet, answers } = this.#report
    const parts = this.#grant.resource.key.map((field) => {
      const cell = cells[sheet.columns.indexOf(field)] ?? ''
      const text = readCell(field, cell, answers)
      const value = typeof text === 'string' && text !== '' ? valueFrom(field, text) : cell
      return field.type === 'uuid' ? cell.trim().toLowerCase() : textOf(field, value)
    })
    return parts.some((part) => part.trim() === '') ? undefined : encodeKey(parts)
  }

  /** Where only some new records have ids, the database could give one of those to another. */
  async #numberNewRecords(items: readonly Item[]): Promise<void> {
    const { db, name, key } = this.#grant.resource
    const blank = items.filter(({ key }) => key === undefined)
    if (key.length !== 1 || !key[0]?.column.autoIncrement || blank.length === 0) return
    const given: bigint[] = []
    for (const batch of batchesOf(items.filter(({ key = '' }) => /^\d+$/.test(key)))) {
      const rows = await this.#rowsOf(batch)
      given.push(...batch.flatMap(({ key = '' }) => (rows.has(key) ? [] : BigInt(key))))
    }
    if (given.length === 0) return
    const highest = await db.table(sql.table(name)).withoutListeners().max(sql.column(key[0].name))
    let last = BigInt(String(highest ?? 0))
    for (const id of given) if (id > last) last = id
    for (const item of blank) item.id = ++last
  }

  /** Gives the row's faults, if it has any. */
  async #attempt(item: Item): Promise<Fault[] | undefined> {
    const { row, existing } = item
    if (row % 100 === 0) await breathe()
    const [input, faults] = this.#read(item)
    if (faults.some(({ column }) => column === null)) return faults
    try {
      // In a savepoint, so that the rows after a faulty one can still be tried.
      const isUntouched = existing && input.size === 0
      const outcome = isUntouched
        ? 'unchanged'
        : await this.#grant.resource.db.transaction(() => this.#write(existing, input))
      this.#report.count(row, outcome, outcome === 'unchanged' ? undefined : this.#writer.lastEntry)
      return undefined
    } catch (thrown) {
      const error = asRefusal(thrown)
      if (!(error instanceof CorvelError) || error.status >= 500) throw error
      const errors = error instanceof ValidationError ? error.errors : { _: [error.message] }
      const found = Object.entries(errors).map(([name, messages]) => ({
        row,
        column: this.#grant.resource.named(name)?.name ?? null,
        message: messages.join(' '),
      }))
      return found.map((fault) => faults.find(({ column }) => column === fault.column) ?? fault)
    }
  }

  async #write(existing: Row | undefined, input: ReadonlyMap<Field, unknown>): Promise<Outcome> {
    if (existing) return (await this.#writer.update(existing, input)) === existing ? 'unchanged' : 'changed'
    await this.#writer.create(this.#grant, input)
    return 'created'
  }

  #read({ row, cells, existing, id }: Item): [Map<Field, unknown>, Fault[]] {
    const { sheet, answers, ignored } = this.#report
    const input = new Map<Field, unknown>()
    const faults: Fault[] = []
    if (cells.some((cell, index) => cell.trim() !== '' && index >= sheet.header.cells.length))
      faults.push({
        row,
        column: null,
        message: `It has more cells than the header. Put quotation marks round a value that has a "${sheet.delimiter}".`,
      })
    for (const [index, field] of sheet.columns.entries()) {
      const cell = cells[index]
      if (!field || cell === undefined || ignored.includes(field)) continue
      // A cell that is as it was exported need not be a valid one.
      if (existing && this.#grant.fields.includes(field) && evened(cell) === evened(existing.text(field))) continue
      const text = readCell(field, cell, answers)
      if (text instanceof Doubt)
        faults.push({ row, column: field.name, message: text.message, question: text.question })
      input.set(field, text instanceof Doubt ? new Unreadable('is in doubt') : new Typed(text))
    }
    if (id !== undefined) input.set(this.#grant.resource.key[0] as Field, new Typed(String(id)))
    return [input, faults]
  }
}
