import { CorvelError, listOf, toJson } from '../../support/index.js'
import type { Conflict } from '../dialects/dialect.js'
import type { Result } from '../drivers/driver.js'
import { invalidQuery } from '../errors.js'
import type { TableShape } from '../schema/table-info.js'
import type { Statement } from '../sql/statement.js'
import type { Writer } from '../sql/writer.js'
import { parseValue } from '../values/parse.js'
import { isValue, type Row } from '../values/value.js'
import { type Assigned, assign, writableTable, writeAssigned } from './assignments.js'
import { decoded } from './rows.js'
import type { QueryState } from './state.js'
import { runWrite, totalAffected } from './write.js'

const MAX_ROWS = 1000
// A quarter of MariaDB's default packet limit, which leaves room for characters of several bytes.
const MAX_SIZE = 4_000_000

/** Rows that set the same columns, and fit in one statement. */
interface Batch {
  readonly columns: readonly string[]
  readonly rows: Assigned[]
  size: number
}

/** Inserts rows, and gives the primary key of each: `null` where the table has none. */
export function insertRows(given: QueryState, values: readonly Row[]): Promise<unknown[]> {
  return runWrite(given, {
    operation: 'insert',
    values,
    async plan(state) {
      const [shape, rows] = await newRows(state, values)
      const batches = intoBatches(state, rows)
      return {
        statements: batches.map((batch) => compileInsert(state, batch, { returning: shape.primaryKey })),
        outcome: (results) => batches.flatMap((batch, index) => keysOf(batch, results[index], shape)),
      }
    },
  })
}

/** Inserts the rows that clash with none, and gives how many those were. */
export function insertNewRows(given: QueryState, values: readonly Row[]): Promise<number> {
  return runWrite(given, {
    operation: 'insert',
    values,
    fromAnswer: (keys) => (keys as unknown[]).length,
    async plan(state) {
      const [, rows] = await newRows(state, values)
      const statements = intoBatches(state, rows).map((batch) =>
        compileInsert(state, batch, { conflict: { update: [] } }),
      )
      return { statements, outcome: totalAffected }
    },
  })
}

export async function upsertRows(
  given: QueryState,
  values: readonly Row[],
  target: readonly string[],
  update?: readonly string[],
): Promise<void> {
  await runWrite(given, {
    operation: 'insert',
    values,
    async plan(state) {
      if (state.where.length + state.sealed.length > 0) {
        throw invalidQuery(
          `upsert() on "${state.from.table}" would change rows that its conditions leave out. Use updateOrInsert().`,
        )
      }
      await assertUniqueIndex(state, target)
      const [shape, rows] = await newRows(state, values)
      const unknown = update?.find((name) => shape.columns.size > 0 && !shape.columns.has(name))
      if (unknown)
        throw invalidQuery(`upsert() is to update "${unknown}", but "${state.from.table}" has no such column.`)
      const statements = intoBatches(state, lastOfEach(rows, target)).map((batch) => {
        const changed = batch.columns.filter((name) => (update ? update.includes(name) : !target.includes(name)))
        return compileInsert(state, batch, { conflict: { target, update: changed } })
      })
      return { statements, outcome: () => undefined }
    },
  })
}

function compileInsert(
  state: QueryState,
  { columns, rows }: Batch,
  options: { conflict?: Conflict; returning?: readonly string[] },
): Statement {
  const { conflict, returning = [] } = options
  const writer = state.executor().writer({ listening: state.muted !== 'all' })
  const { dialect } = writer
  const [firstColumn] = columns
  let sql = `insert into ${writer.table(writableTable(state), state.from.schema)} `
  if (firstColumn === undefined) {
    if (conflict) throw invalidQuery('A row with no values cannot clash with another. Use insert().')
    sql += dialect.defaultRow
  } else {
    sql += `(${writer.list(columns)}) values ${rows.map((row) => writeTuple(writer, columns, row)).join(', ')}`
    if (conflict) sql += ` ${dialect.onConflict(writer, conflict, firstColumn)}`
  }
  return writer.finish(
    dialect.hasReturning && returning.length > 0 ? `${sql} returning ${writer.list(returning)}` : sql,
  )
}

function writeTuple(writer: Writer, columns: readonly string[], row: Assigned): string {
  let sql = ''
  for (const name of columns) sql += (sql ? ', ' : '(') + writeAssigned(writer, row.get(name) ?? null)
  return `${sql})`
}

/** A row that leaves a column out must get that column's default, so it starts a batch of its own. */
function intoBatches(state: QueryState, rows: readonly Assigned[]): Batch[] {
  const { maxBindings } = state.executor().dialect
  const batches: Batch[] = []
  for (const row of rows) {
    const batch = batches.at(-1)
    let size = 0
    // A fragment may bind several values. Most of the engine's limit is then kept free for those.
    let limit = maxBindings
    for (const value of row.values()) {
      size += typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 8
      if (!isValue(value)) limit = maxBindings / 8
    }
    const fits =
      batch &&
      row.size > 0 &&
      batch.columns.length === row.size &&
      batch.columns.every((name) => row.has(name)) &&
      batch.rows.length < MAX_ROWS &&
      (batch.rows.length + 1) * row.size <= limit &&
      batch.size + size <= MAX_SIZE
    if (fits) {
      batch.rows.push(row)
      batch.size += size
    } else {
      batches.push({ columns: [...row.keys()], rows: [row], size })
    }
  }
  return batches
}

/** SQLite and MySQL take `null` for a generated key as "make one". This gives PostgreSQL the same meaning. */
async function newRows(state: QueryState, values: readonly Row[]): Promise<[TableShape, Assigned[]]> {
  const [shape, rows] = await assign(state, values)
  const { generatedKey = '' } = shape
  return [
    shape,
    rows.map((row) =>
      row.get(generatedKey) === null ? new Map([...row].filter(([name]) => name !== generatedKey)) : row,
    ),
  ]
}

function keysOf(
  { rows }: Batch,
  result: Result | undefined,
  { primaryKey, generatedKey, columns }: TableShape,
): unknown[] {
  return rows.map((row, index) => {
    const parts = primaryKey.map((name, place) => {
      const returned = result?.rows[index]
      if (returned) return decoded(result.columns[place], returned[place])
      const given = row.get(name)
      if (isValue(given) && given !== null) return parseValue(columns.get(name), given) ?? given
      return (name === generatedKey ? result?.generatedKeys?.[index] : undefined) ?? null
    })
    return parts.length > 1 ? parts : (parts[0] ?? null)
  })
}

/** PostgreSQL refuses to change one row twice in a statement. The other engines let the last one win, so here it does too. */
function lastOfEach(rows: readonly Assigned[], target: readonly string[]): Assigned[] {
  const byKey = new Map<unknown, Assigned>()
  for (const row of rows) {
    const parts = target.map((name) => row.get(name))
    const missing = target.find((_, index) => parts[index] === undefined)
    if (missing) throw invalidQuery(`upsert() matches rows by "${missing}", but a row has no value for it.`)
    const key = parts.every((part) => isValue(part) && part !== null)
      ? toJson(parts.map((part) => (typeof part === 'number' ? String(part) : part)))
      : row
    const earlier = byKey.get(key)
    byKey.set(key, earlier ? new Map([...earlier, ...row]) : row)
  }
  return [...byKey.values()]
}

/** Without the index, MySQL would insert duplicates and say nothing. */
async function assertUniqueIndex(state: QueryState, target: readonly string[]): Promise<void> {
  const executor = state.executor()
  const { catalog } = executor.resources
  const isTarget = (columns: readonly string[]): boolean =>
    columns.length > 0 && columns.length === target.length && columns.every((name) => target.includes(name))
  const hasIndex = async (): Promise<boolean> => {
    const table = await catalog.describe(executor, state.from)
    return (
      !table ||
      isTarget(table.primaryKey) ||
      table.indexes.some(({ unique, partial, columns }) => unique && !partial && isTarget(columns))
    )
  }
  if (await hasIndex()) return
  catalog.forget(state.from)
  if (await hasIndex()) return
  throw new CorvelError(
    'E_NO_UNIQUE_INDEX',
    `upsert() on "${state.from.table}" needs a unique index on exactly ${listOf(target, 'and') || 'the columns to match by'}. ` +
      'Add one, or use updateOrInsert().',
  )
}
