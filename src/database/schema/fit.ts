import { CorvelError } from '../../support/index.js'
import type { ResultColumn } from '../drivers/driver.js'
import { batches } from '../execution/batches.js'
import type { Executor } from '../execution/executor.js'
import { decoded } from '../query/rows.js'
import { Statement } from '../sql/statement.js'
import { DOUBLE_DIGITS, parseDecimal, significantDigits } from '../values/decimal.js'
import { isCalendarDate, parseInstant } from '../values/instant.js'
import { isUuid } from '../values/value.js'
import type { NamedColumn } from './blueprint.js'
import { asker } from './catalog.js'
import type { ColumnDefinition } from './definition.js'
import type { ColumnInfo, TableInfo } from './table-info.js'

// Left to itself, each engine would round, cut or make up some values while it changes a column.

const BATCH = 1000
export const INTEGER_BITS = { integer: 32, bigint: 64 } as const

type Sized = Pick<ColumnDefinition, 'type' | 'length' | 'precision' | 'scale' | 'values'>

/** Whether every value that one column can hold also fits another. */
export function isWidening(from: Sized, to: Sized): boolean {
  if (to.type === 'text') return ['string', 'text', 'enum', 'uuid'].includes(from.type)
  if (from.type !== to.type) return from.type === 'integer' && to.type === 'bigint'
  if (to.type === 'string') return (from.length ?? Number.POSITIVE_INFINITY) <= (to.length ?? 0)
  if (to.type === 'enum') return from.values?.every((value) => to.values?.includes(value)) ?? false
  if (to.type !== 'decimal') return true
  const [fromScale, toScale] = [from.scale ?? Number.POSITIVE_INFINITY, to.scale ?? 0]
  return fromScale <= toScale && (from.precision ?? 0) - fromScale <= (to.precision ?? 0) - toScale
}

/** Refuses a new column that the rows already there would have no value for. */
export async function assertAddable(executor: Executor, table: TableInfo, column: NamedColumn): Promise<void> {
  const isFilled =
    column.nullable || column.generated || column.autoIncrement || (column.default && column.default.kind !== 'make')
  if (isFilled || !(await hasRow(executor, table, ''))) return
  throw lossy(
    `"${table.name}" has rows, which would have no "${column.name}". Make the column nullable(), or give it a default().`,
  )
}

/** Refuses a change of column that some stored value would not survive. */
export async function assertFits(
  executor: Executor,
  table: TableInfo,
  from: ColumnInfo,
  to: NamedColumn,
): Promise<void> {
  const writer = executor.writer()
  const name = writer.quote(from.name)
  const subject = `"${from.name}" in "${table.name}"`
  if (from.nullable && !to.nullable && (await hasRow(executor, table, ` where ${name} is null`))) {
    throw lossy(`${subject} holds NULLs. Fill them in first, or keep the column nullable().`)
  }
  // An instant that was made elsewhere may have digits past the millisecond.
  if (isWidening(from, to) && to.type !== 'instant') return

  const { maxDecimalDigits } = executor.dialect
  const survives = (raw: unknown, column: ResultColumn | undefined): boolean => {
    if (to.type === 'instant' && /\.\d{3}0*[1-9]/.test(String(raw))) return false
    const digits = to.type === 'decimal' && from.type !== 'decimal' ? parseDecimal(raw) : undefined
    if (digits && significantDigits(digits) > (from.type === 'float' ? DOUBLE_DIGITS : maxDecimalDigits)) return false
    return fits(from.type === 'json' ? raw : decoded(column, raw), to)
  }
  const sql = `select ${name} from ${writer.table(table.name)} where ${name} is not null`
  for await (const { columns, rows } of batches(executor, new Statement(sql, [], executor.dialect), 'catalog', BATCH)) {
    if (rows.every(([raw]) => survives(raw, columns[0]))) continue
    throw lossy(`${subject} holds a value that does not fit its new type. Change the values first.`)
  }
}

export function fitsBits(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value
}

function fits(value: unknown, { type, length = 0, precision = 0, scale = 0, values }: Sized): boolean {
  if (Buffer.isBuffer(value) || type === 'binary') return Buffer.isBuffer(value) && type === 'binary'
  const text = value instanceof Date ? value.toISOString() : String(value)
  const decimal = parseDecimal(typeof value === 'boolean' ? Number(value) : value)
  switch (type) {
    case 'integer':
    case 'bigint':
      return (
        decimal?.fraction === '' &&
        fitsBits(BigInt(`${decimal.negative ? '-' : ''}0${decimal.whole}`), INTEGER_BITS[type])
      )
    case 'decimal':
      return decimal !== undefined && decimal.fraction.length <= scale && decimal.whole.length <= precision - scale
    case 'float':
      return decimal !== undefined && (typeof value === 'number' || significantDigits(decimal) <= DOUBLE_DIGITS)
    case 'boolean':
      return text === '0' || text === '1'
    case 'string':
      return [...text].length <= length
    case 'enum':
      return values?.includes(text) ?? false
    case 'uuid':
      return isUuid(text)
    case 'date':
      return isCalendarDate(text)
    case 'instant':
      return parseInstant(text) !== undefined
    case 'json':
      return isJson(text)
    default:
      return true
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

async function hasRow(executor: Executor, table: TableInfo, condition: string): Promise<boolean> {
  const rows = await asker(executor)(`select 1 from ${executor.writer().table(table.name)}${condition} limit 1`)
  return rows.length > 0
}

function lossy(message: string): CorvelError {
  return new CorvelError('E_LOSSY_CHANGE', message)
}
