import { listOf, occurrences } from '../../support/index.js'
import type { Field } from '../resources/field.js'
import type { Answers } from './choices.js'
import { decode, type Encoding, unreadable } from './decode.js'
import { unguarded } from './formulas.js'

const DELIMITERS = [',', ';', '\t', '|']
/** How far down the header is looked for. */
const HEADER_ROWS = 20
const HEAD_LENGTH = 200_000
const MAX_ROWS = 200_000
const MAX_CELLS = 5_000_000

export interface Line {
  /** Its number in a spreadsheet. */
  readonly row: number
  readonly cells: readonly string[]
}

/** A CSV file, with its columns matched to fields. */
export interface Sheet {
  readonly encoding: Encoding
  readonly delimiter: string
  readonly header: Line
  /** The field of each of the header's cells, where there is one. */
  readonly columns: readonly (Field | undefined)[]
  /** The rows under the header, without the blank ones. */
  readonly lines: readonly Line[]
}

/** @throws {HttpError} 422, for what is no CSV file of these fields. */
export async function readSheet(bytes: Buffer, fields: readonly Field[], answers: Answers): Promise<Sheet> {
  const { parse, CsvError } = await import('csv-parse/sync')
  const { text, encoding } = await decode(bytes, answers.encoding)
  if (text.trim() === '') throw unreadable('The file is empty.')
  const options = { relax_column_count: true, relax_quotes: true, record_delimiter: ['\r\n', '\n', '\r'] }

  // The header is the row that, with one of the delimiters, names the most fields.
  const candidates = DELIMITERS.flatMap((delimiter) =>
    parse(text.slice(0, HEAD_LENGTH), { ...options, delimiter, to: HEADER_ROWS, skip_records_with_error: true }).map(
      (cells, index) => {
        const columns = cells.map((cell) => fieldNamed(unguarded(cell), fields))
        return { delimiter, index, cells, columns, score: new Set(columns.filter(Boolean)).size }
      },
    ),
  )
  const [best] = candidates.sort((left, right) => right.score - left.score || left.index - right.index)
  if (!best || best.score === 0)
    throw unreadable(
      `No row of the file names a column. A header needs some of ${listOf(
        fields.map(({ name }) => name),
        'and',
      )}.`,
    )
  const { delimiter, index, columns } = best
  // Spaces belong to their cell, unless the header shows that the file is padded with them.
  const isPadded =
    best.cells.slice(1).every((cell) => /^\s/.test(cell) || cell === '') &&
    best.cells.some((cell, place) => /^\s/.test(cell) && cell !== columns[place]?.name)

  // A file within the limit in bytes can still be mostly delimiters, and each is a cell in memory.
  if (occurrences(text, delimiter) > MAX_CELLS)
    throw unreadable(`The file has more than ${MAX_CELLS.toLocaleString('en')} cells. Split it.`)
  try {
    const all = parse(text, { ...options, delimiter, trim: isPadded, to: index + 2 + MAX_ROWS })
    if (all.length > index + 1 + MAX_ROWS)
      throw unreadable(`The file has more than ${MAX_ROWS.toLocaleString('en')} rows. Split it.`)
    const [header, ...lines] = all.map((cells, place) => ({ row: place + 1, cells: cells.map(unguarded) })).slice(index)
    return {
      encoding,
      delimiter,
      columns,
      header: header as Line,
      lines: lines.filter(({ cells }) => cells.some((cell) => cell.trim() !== '')),
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    throw unreadable(`Row ${Number(error.records) + 1} has a quotation mark that is not closed, or is out of place.`)
  }
}

/** By its exact name, or else by its name or its label in any case and spacing, if only one field is so. */
function fieldNamed(heading: string, fields: readonly Field[]): Field | undefined {
  const loose = (name: string): string =>
    name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s_\-."\p{Cf}]/gu, '')
  const wanted = loose(heading)
  const tests = [
    ({ name }: Field) => name === heading,
    ({ name }: Field) => loose(name) === wanted,
    ({ label }: Field) => loose(label) === wanted,
  ]
  return tests
    .map((test, place) => (place > 0 && wanted === '' ? [] : fields.filter(test)))
    .find((found) => found.length === 1)?.[0]
}
