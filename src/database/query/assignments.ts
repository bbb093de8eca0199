import { isPlainObject, kindOf } from '../../support/index.js'
import { failures, invalidQuery, UniqueViolationError } from '../errors.js'
import type { TableShape } from '../schema/table-info.js'
import { expressionOf } from '../sql/sql.js'
import type { Writer } from '../sql/writer.js'
import { encodeValue, Unfit } from '../values/encode.js'
import { isValue, type Row } from '../values/value.js'
import type { Operand } from './predicates.js'
import type { QueryState } from './state.js'
import { shapeOf } from './total-order.js'

/** The columns that a write sets, and what it sets them to. A column whose value is `undefined` is left out. */
export type Assigned = ReadonlyMap<string, Operand>

export function assertRow(method: string, row: unknown): Row {
  if (isPlainObject(row)) return row
  throw invalidQuery(`${method}() takes a plain object of values by column, not ${kindOf(row)}.`)
}

export function writableTable({ from }: QueryState): string {
  if (from.table !== undefined) return from.table
  throw invalidQuery(`"${from.name}" is a subquery or a union. Only a table can be written to.`)
}

/** Readies rows for their table. What the catalog knows may be out of date, so it is read again before any refusal. */
export async function assign(state: QueryState, rows: readonly Row[]): Promise<[TableShape, Assigned[]]> {
  const known = await shapeOf(state)
  if (state.shape) return [known, encodeRows(state, known, rows)]
  try {
    const assigned = encodeRows(state, known, rows)
    if (assigned.every((row) => [...row.keys()].every((name) => known.columns.has(name)))) return [known, assigned]
  } catch {
    // Thrown again below, if it still holds.
  }
  state.executor().resources.catalog.forget(state.from)
  const fresh = await shapeOf(state)
  return [fresh, encodeRows(state, fresh, rows)]
}

export function writeAssigned(writer: Writer, operand: Operand): string {
  return isValue(operand) ? writer.bind(operand) : operand.write(writer)
}

/** Where an engine names only the index that a value clashed in, looks up its columns. */
export async function withClashingColumns(state: QueryState, error: unknown): Promise<unknown> {
  if (!(error instanceof UniqueViolationError) || error.columns.length > 0 || !error.constraint) return error
  const executor = state.executor()
  const table = await executor.resources.catalog.describe(executor, state.from).catch(() => undefined)
  const { constraint, cause, sql } = error
  const columns =
    constraint === 'PRIMARY' ? table?.primaryKey : table?.indexes.find(({ name }) => name === constraint)?.columns
  return new UniqueViolationError({ table: state.from.table, columns, constraint, cause, sql })
}

function encodeRows(state: QueryState, shape: TableShape, rows: readonly Row[]): Assigned[] {
  const { maxDecimalDigits } = state.executor().dialect
  const { table } = state.from
  return rows.map((given) => {
    const row = state.values ? { ...given, ...state.values } : given
    const assigned = new Map<string, Operand>()
    for (const name of Object.keys(row)) {
      if (row[name] === undefined) continue
      const operand = expressionOf(row[name]) ?? encodeValue(row[name], shape.columns.get(name), maxDecimalDigits)
      if (operand instanceof Unfit) {
        throw failures.value(`Cannot store the value for "${name}" in "${table}": ${operand.reason}.`, {
          table,
          columns: [name],
        })
      }
      assigned.set(name, operand)
    }
    return assigned
  })
}
