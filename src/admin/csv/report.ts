import type { Grant } from '../access/grant.js'
import type { Change, Entry } from '../audit/trail.js'
import type { Field } from '../resources/field.js'
import { type Answers, Doubt, type Question } from './choices.js'
import type { Sheet } from './sheet.js'

const MAX_FAULTS = 1000
const SAMPLE = 20

export type Outcome = 'created' | 'changed' | 'unchanged'

export interface Fault {
  /** Its number in a spreadsheet. */
  readonly row: number
  readonly column: string | null
  readonly message: string
  /** The choice that would settle it. */
  readonly question?: Question | undefined
}

/** What an import did, or would do. It starts with the faults of the header. */
export class Report {
  readonly sheet: Sheet
  readonly answers: Answers
  /** Columns that the database or the model fills in, such as timestamps. */
  readonly ignored: readonly Field[]
  readonly faults: Fault[]
  readonly counts: Record<Outcome, number> = { created: 0, changed: 0, unchanged: 0 }
  /** The first changes. */
  readonly sample: { readonly row: number; readonly outcome: Outcome; readonly changes: readonly Change[] }[] = []
  readonly #grant: Grant

  constructor(grant: Grant, sheet: Sheet, answers: Answers) {
    this.#grant = grant
    this.sheet = sheet
    this.answers = answers
    const isFilledIn = ({ column, options }: Field): boolean =>
      column.generated !== undefined ||
      (column.guarded === true && /^(created|updated)At$/.test(column.key) && options.editable === undefined)
    this.ignored = sheet.columns.flatMap((field) => (field && isFilledIn(field) ? field : []))
    this.faults = faultsOfHeader(sheet, answers)
  }

  /** There are as many faults as are worth listing. */
  get isFull(): boolean {
    return this.faults.length >= MAX_FAULTS
  }

  refuse(faults: readonly Fault[]): void {
    if (!this.isFull) this.faults.push(...faults)
  }

  count(row: number, outcome: Outcome, entry: Entry | undefined): void {
    this.counts[outcome]++
    if (entry && this.sample.length < SAMPLE)
      this.sample.push({ row, outcome, changes: entry.changes.filter(({ column }) => this.#grant.field(column)) })
  }

  /** `updated` are the rows that had a record's key, whether or not they changed it. */
  get totals(): { created: number; updated: number } {
    return { created: this.counts.created, updated: this.counts.changed + this.counts.unchanged }
  }
}

function faultsOfHeader({ header: { row, cells }, columns, lines }: Sheet, { unknown }: Answers): Fault[] {
  return cells.flatMap((cell, index): Fault[] => {
    const field = columns[index]
    if (field)
      return columns.indexOf(field) < index
        ? [{ row, column: field.name, message: `Two columns are for ${field.label}.` }]
        : []
    const isBlank = cell.trim() === ''
    if (unknown === 'ignore' || (isBlank && lines.every((line) => !line.cells[index]?.trim()))) return []
    const { message, question } = new Doubt(
      isBlank ? `Column ${index + 1} has values, but no heading.` : `There is no column "${cell}".`,
      'unknown',
    )
    return [{ row, column: isBlank ? null : cell, message, question }]
  })
}
