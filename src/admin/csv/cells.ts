import type { Field } from '../resources/field.js'
import { type Answers, agreed, type Doubt } from './choices.js'
import { orderIn, readDate } from './dates.js'
import { markIn, readNumber } from './numbers.js'
import type { Sheet } from './sheet.js'

const NOTHING = /^(null|\\N|#?n\/?a|none|-)$/i
const TRUE = /^(true|t|yes|y|1|x|wahr|ja|vrai|oui|verdadero|s[ií]|vero|waar)$/i
const FALSE = /^(false|f|no|n|0|falsch|nein|faux|non|falso|onwaar|nee)$/i

/** What was chosen, and else what the file's own cells show. */
export function settledAnswers({ columns, lines, delimiter }: Sheet, chosen: Answers): Answers {
  const cellsOf = (has: (field: Field) => boolean): string[] =>
    columns.flatMap((field, index) => (field && has(field) ? lines.map(({ cells }) => cells[index]?.trim() ?? '') : []))
  const numbers = cellsOf(({ isNumber }) => isNumber)
  // Where commas part the cells and no number has one, a point is a decimal point.
  const isPlain = delimiter === ',' && !numbers.some((text) => text.includes(','))
  const decimal = chosen.decimal ?? agreed(numbers.map(markIn)) ?? (isPlain ? 'point' : undefined)
  return { ...chosen, decimal, dateOrder: chosen.dateOrder ?? agreed(cellsOf(({ isDate }) => isDate).map(orderIn)) }
}

/** A cell in the spelling that a form would have. The column's type decides, never the look of the value. */
export function readCell(field: Field, cell: string, answers: Answers): string | Doubt {
  const { type, column } = field
  const text = cell.trim()
  if (type === 'enum') {
    const alike = column.values?.filter((value) => value.toLowerCase() === text.toLowerCase()) ?? []
    return alike.length === 1 && !column.values?.includes(cell) ? String(alike[0]) : cell
  }
  if (field.isText || type === 'other') return cell
  if (type === 'json' || type === 'binary') return text
  if (NOTHING.test(text)) return ''
  if (field.isNumber)
    return readNumber(
      text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC')),
      type === 'integer' || type === 'bigint',
      answers.decimal,
    )
  if (field.isDate) return readDate(text, type === 'date', answers)
  if (type === 'boolean') return TRUE.test(text) ? 'true' : FALSE.test(text) ? 'false' : text
  return text
}
