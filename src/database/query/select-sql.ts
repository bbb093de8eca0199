import type { Awaitable } from '../../support/index.js'
import type { Executor } from '../execution/executor.js'
import { Star } from '../sql/column-ref.js'
import { bracketed } from '../sql/sql.js'
import type { Statement } from '../sql/statement.js'
import type { Expression, Writer } from '../sql/writer.js'
import { group, writeClauses } from './predicates.js'
import { isWindowed, type Join, keepsRows, type Order, QueryState, type Source } from './state.js'

/** The statement to run. */
export function prepareSelect(state: QueryState, executor: Executor = state.executor()): Awaitable<Statement> {
  return executor.compile(state.muted !== 'all', (writer) => writeSelect(writer, state))
}

/** The statement as far as it can be written without asking the database. */
export function compileSelect(state: QueryState): Statement {
  const writer = state.executor().writer({ listening: state.muted !== 'all' })
  return writer.finish(writeSelect(writer, state))
}

/** A query as part of another. Its state is taken when it is written, which is when a model's scopes must apply. */
export function nestedQuery(resolve: () => QueryState): Expression {
  return { write: (writer) => writeSelect(writer, resolve()) }
}

/** A query that reads from the result of another. */
export function around(inner: QueryState, name: string): QueryState {
  const expression = bracketed(nestedQuery(() => inner.with({ ctes: [] })))
  return QueryState.of(inner.executor, { name, expression }).with({
    ctes: inner.ctes,
    muted: inner.muted,
    fromPrimary: inner.fromPrimary || inner.lock !== undefined,
  })
}

export function unionOf(parts: readonly (() => QueryState)[], keyword: 'union' | 'union all'): Expression {
  const writePart = (writer: Writer, state: QueryState, index: number): string => {
    // A part's own order, limit or union would otherwise apply to the whole.
    const standsAlone =
      state.orders.length > 0 ||
      isWindowed(state) ||
      state.ctes.length > 0 ||
      state.lock ||
      (index > 0 && state.from.union)
    return standsAlone ? `select * from (${writeSelect(writer, state)}) as part` : writeSelect(writer, state)
  }
  return { write: (writer) => parts.map((part, index) => writePart(writer, part(), index)).join(` ${keyword} `) }
}

function writeSelect(writer: Writer, given: QueryState): string {
  return writer.nested(() => {
    const state = listenedTo(writer, given)
    const ctes = writeCtes(writer, state)
    // A recursive CTE must be the union itself, not a select from it.
    if (state.from.union && addsNothing(state)) return ctes + state.from.union.write(writer)

    declareSources(writer, state)
    let sql = `${ctes}select ${state.distinct ? 'distinct ' : ''}${writeColumns(writer, state)}`
    sql += ` from ${writeSource(writer, state, state.from, !state.heard)}`
    for (const join of state.joins) sql += writeJoin(writer, state, join)
    sql += writeWhere(writer, state)
    if (state.groups.length > 0) sql += ` group by ${state.groups.map((term) => term.write(writer)).join(', ')}`
    if (state.having.length > 0) sql += ` having ${writeClauses(writer, state.having)}`
    if (state.orders.length > 0) sql += ` order by ${state.orders.map((order) => writeOrder(writer, order)).join(', ')}`
    if (isWindowed(state)) sql += ` limit ${state.limit ?? writer.dialect.noLimit}`
    if (state.offset !== undefined) sql += ` offset ${state.offset}`
    return state.lock ? sql + writer.dialect.lock(state.lock) : sql
  })
}

export function writeWhere(writer: Writer, { sealed, where }: QueryState): string {
  if (sealed.length === 0) return where.length > 0 ? ` where ${writeClauses(writer, where)}` : ''
  const tests = where.length > 0 ? [...sealed, group(where)] : sealed
  return ` where ${tests.map((test) => test.write(writer)).join(' and ')}`
}

export function declareSources(writer: Writer, { from, shape, joins }: QueryState): void {
  writer.declareSource(shape ? { name: from.name, table: from.table, shape } : from, qualifierOf(writer, from))
  for (const { source } of joins) writer.declareSource(source, qualifierOf(writer, source))
}

function qualifierOf(writer: Writer, { name, table }: Source): string {
  return name === table ? writer.bareTable(table) : writer.quote(name)
}

function listenedTo(writer: Writer, state: QueryState): QueryState {
  if (state.heard || !writer.listening || writer.isCte(state.from.table ?? '')) return state
  return state.executor().resources.listeners.beforeNested(state)
}

function writeCtes(writer: Writer, { ctes }: QueryState): string {
  if (ctes.length === 0) return ''
  const definitions = ctes.map(({ name, query, recursive }) => {
    if (recursive) writer.declareCte(name)
    const body = query.write(writer)
    writer.declareCte(name)
    return `${writer.quote(name)} as (${body})`
  })
  return `with ${ctes.some(({ recursive }) => recursive) ? 'recursive ' : ''}${definitions.join(', ')} `
}

function writeColumns(writer: Writer, { columns, from, joins }: QueryState): string {
  if (columns.length === 0) return '*'
  // MySQL takes a bare star only when it comes first.
  const everyTable = (): string =>
    [from, ...joins.map(({ source }) => source)].map(({ name }) => new Star(name).write(writer)).join(', ')
  return columns
    .map(({ expression, alias }, index) => {
      if (index > 0 && expression instanceof Star && expression.table === undefined) return everyTable()
      return alias === undefined ? expression.write(writer) : `${expression.write(writer)} as ${writer.quote(alias)}`
    })
    .join(', ')
}

function writeJoin(writer: Writer, state: QueryState, { kind, source, on }: Join): string {
  const table = writeSource(writer, state, source, true)
  return kind === 'cross' ? ` cross join ${table}` : ` ${kind} join ${table} on ${writeClauses(writer, on)}`
}

/** A table that has listeners is read through a subquery of its own, so that an outer join keeps its meaning. */
function writeSource(writer: Writer, state: QueryState, source: Source, mayHaveListeners: boolean): string {
  const { name, table, schema, expression } = source
  if (table === undefined) return `${expression?.write(writer)} as ${writer.quote(name)}`

  if (
    mayHaveListeners &&
    writer.listening &&
    !writer.isCte(table) &&
    state.executor().resources.listeners.has('before', 'select', table, state.muted)
  ) {
    const whole = QueryState.of(state.executor, { name: table, table, schema }).with({
      muted: state.muted,
      lock: state.lock,
    })
    return `(${writeSelect(writer, whole)}) as ${qualifierOf(writer, source)}`
  }
  return name === table ? writer.table(table, schema) : `${writer.table(table, schema)} as ${writer.quote(name)}`
}

export function writeOrder(writer: Writer, { expression, direction, nulls }: Order): string {
  if (!direction) return expression.write(writer)
  if (!nulls) return `${expression.write(writer)} ${direction}`
  if (writer.dialect.hasNullsOrder) return `${expression.write(writer)} ${direction} nulls ${nulls}`
  return `(${expression.write(writer)}) is ${nulls === 'first' ? 'not null' : 'null'}, ${expression.write(writer)} ${direction}`
}

function addsNothing(state: QueryState): boolean {
  const { columns, joins, sealed, where, orders } = state
  return (
    [columns, joins, sealed, where, orders].every((list) => list.length === 0) &&
    keepsRows(state) &&
    !isWindowed(state) &&
    !state.lock
  )
}
