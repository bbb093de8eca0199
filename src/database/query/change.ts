import { CorvelError } from '../../support/index.js'
import { failures, invalidQuery } from '../errors.js'
import { ColumnRef } from '../sql/column-ref.js'
import { Sql } from '../sql/sql.js'
import type { Statement } from '../sql/statement.js'
import type { Expression, Writer } from '../sql/writer.js'
import { formatDecimal, parseDecimal } from '../values/decimal.js'
import type { Row } from '../values/value.js'
import { assign, writableTable, writeAssigned } from './assignments.js'
import { inQuery, seal } from './predicates.js'
import { around, declareSources, nestedQuery, writeWhere } from './select-sql.js'
import { isWindowed, keepsRows, QueryState } from './state.js'
import { shapeOf } from './total-order.js'
import { runWrite, totalAffected } from './write.js'

/** Scopes and listeners do not count as conditions, so this looks at the state as the caller built it. */
export function assertTargeted(state: QueryState, method: string): void {
  if (state.everyRow || state.where.length > 0 || state.sealed.length > 0) return
  throw new CorvelError(
    'E_NO_CONDITION',
    `${method}() on "${state.from.table ?? state.from.name}" has no condition. Add a where(), or say everyRow().${method}().`,
  )
}

/** Updates rows, and gives how many matched. */
export function updateRows(given: QueryState, values: Row): Promise<number> {
  return runWrite(given, {
    operation: 'update',
    values: [values],
    async plan(state) {
      const [, [row]] = await assign(state, [values])
      if (!row?.size) throw invalidQuery(`update() on "${state.from.table}" has no values to set.`)
      const statement = await compileChange(state, (writer, table) => {
        const assignments = [...row].map(([name, value]) => `${writer.quote(name)} = ${writeAssigned(writer, value)}`)
        return `update ${table} set ${assignments.join(', ')}`
      })
      return { statements: [statement], outcome: totalAffected }
    },
  })
}

export function deleteRows(given: QueryState): Promise<number> {
  return runWrite(given, {
    operation: 'delete',
    values: [],
    plan: async (state) => ({
      statements: [await compileChange(state, (_, table) => `delete from ${table}`)],
      outcome: totalAffected,
    }),
  })
}

/** `column + amount`. The amount is written as digits, since MySQL would add a bound one as a float. */
export async function stepped(state: QueryState, column: string, amount: unknown, sign: '+' | '-'): Promise<Sql> {
  const decimal = parseDecimal(amount)
  if (!decimal) throw failures.value(`The step for "${column}" must be a number.`, { columns: [column] })
  const [shape] = await assign(state.with({ values: undefined }), [{ [column]: amount }])
  const scale = shape.columns.get(column)?.scale
  return new Sql({
    write(writer) {
      const sum = `${writer.quote(column)} ${sign} (${formatDecimal(decimal)})`
      // SQLite adds decimals as floats. The true sum has no digits past the scale, so this restores it.
      return scale !== undefined && Number.isFinite(writer.dialect.maxDecimalDigits) ? `round(${sum}, ${scale})` : sum
    },
  })
}

async function compileChange(given: QueryState, head: (writer: Writer, table: string) => string): Promise<Statement> {
  if (!keepsRows(given))
    throw invalidQuery('A grouped or distinct query cannot be updated or deleted. Use it in whereIn().')
  const table = writableTable(given)
  const isDirect =
    given.joins.length === 0 && given.ctes.length === 0 && !isWindowed(given) && given.from.name === table
  const state = isDirect ? given : await byKey(given, table)
  return state.executor().compile(state.muted !== 'all', (writer) => {
    declareSources(writer, state)
    writer.declareQualifier(given.from.name, writer.qualifier(table))
    return head(writer, writer.table(table, state.from.schema)) + writeWhere(writer, state)
  })
}

/** The engines differ on joins, aliases and limits in a write, but all can match keys against a select. */
async function byKey(state: QueryState, table: string): Promise<QueryState> {
  const { primaryKey } = await shapeOf(state)
  if (primaryKey.length === 0)
    throw invalidQuery(`"${table}" needs a primary key to be changed through a join, an alias or a limit.`)
  const columns = primaryKey.map((name) => ({ expression: new ColumnRef(state.from.name, name) }))
  // MySQL takes neither a limit nor the table being changed in a subquery, unless there is one more level around it.
  const keys = around(state.with({ columns, heard: true }), 'changed')
  const key: Expression = { write: (writer) => `(${writer.list(primaryKey)})` }
  const direct = QueryState.of(state.executor, { ...state.from, name: table }).with({ muted: state.muted })
  // PostgreSQL tests the outer conditions again on a row that changed while it waited, and not those of a subquery.
  const repeats = state.joins.length === 0 && state.ctes.length === 0 && state.from.name === table
  return seal(
    repeats ? direct.with({ sealed: state.sealed, where: state.where }) : direct,
    inQuery(
      key,
      nestedQuery(() => keys),
    ),
  )
}
