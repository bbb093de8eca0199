import { ColumnRef } from '../sql/column-ref.js'
import type { Expression, Writer } from '../sql/writer.js'
import { parseDecimal } from '../values/decimal.js'
import { toUtcText } from '../values/instant.js'
import { parseValue } from '../values/parse.js'
import type { Value } from '../values/value.js'

const DAY_MS = 86_400_000
const SMALLINT_MAX = 32_767

/**
 * Binds a value that `subject` is compared with. A few values mean different things to different engines unless they
 * are first read as the column's type. Only for those is the column looked up.
 */
export function writeComparand(writer: Writer, subject: Expression, value: Value): string {
  const { dialect } = writer
  if (!(subject instanceof ColumnRef)) {
    const isNumeric = typeof value === 'string' && parseDecimal(value) !== undefined
    return isNumeric ? dialect.numericText(writer, subject, value) : dialect.comparand(writer, value)
  }
  if (typeof value === 'string' && /^(\d{4}-\d\d-\d\d|true$|false$)/.test(value)) {
    const column = writer.shapeOf(subject)
    if (column?.type === 'boolean') return dialect.comparand(writer, parseValue(column, value) ?? value)
    const utc = column?.type === 'instant' || column?.type === 'date' ? toUtcText(value) : undefined
    return dialect.comparand(writer, (column?.type === 'date' ? utc?.replace(/ 00:00:00$/, '') : utc) ?? value)
  }
  if (value instanceof Date && value.getTime() % DAY_MS === 0 && writer.shapeOf(subject)?.type === 'date') {
    return dialect.comparand(writer, value.toISOString().slice(0, 10))
  }
  const isLarge = (typeof value === 'bigint' || Number.isSafeInteger(value)) && Math.abs(Number(value)) > SMALLINT_MAX
  const isInteger = isLarge && dialect.hasTypedParameters && writer.shapeOf(subject)?.type === 'integer'
  return isInteger ? dialect.wholeNumber(writer, value as number | bigint) : dialect.comparand(writer, value)
}
