import type { Lock } from '../dialects/dialect.js'
import type { Executor } from '../execution/executor.js'
import type { TableShape } from '../schema/table-info.js'
import type { ColumnRef } from '../sql/column-ref.js'
import type { Expression } from '../sql/writer.js'
import type { Row } from '../values/value.js'
import { type Muted, runningListeners } from './muted.js'

/** What rows are read from: a table, or else a subquery or a fragment. */
export interface Source {
  /** The name that qualifies its columns: its alias if it has one. */
  readonly name: string
  readonly table?: string
  readonly schema?: string
  readonly expression?: Expression
  /** For a union, its text without brackets. */
  readonly union?: Expression
  /** Its keys and types, where a model declares them. */
  readonly shape?: TableShape
}

export interface Clause {
  readonly joiner: 'and' | 'or'
  readonly test: Expression
}

export interface Selection {
  readonly expression: Expression
  readonly alias?: string
  /** The JSON path that it reads. The result is JSON text, though the engine may not say so. */
  readonly path?: ColumnRef
  /** It is the user's own SQL, and may be an aggregate. */
  readonly isRaw?: boolean
}

export type JoinKind = 'inner' | 'left' | 'right' | 'cross'

export interface Join {
  readonly kind: JoinKind
  readonly source: Source
  readonly on: readonly Clause[]
}

export type Direction = 'asc' | 'desc'

export interface Order {
  readonly expression: Expression
  /** Absent for a fragment that states its own. */
  readonly direction?: Direction
  readonly nulls?: 'first' | 'last'
}

export interface Cte {
  readonly name: string
  readonly query: Expression
  readonly recursive: boolean
}

const NONE: readonly never[] = []

/** The data of a state, without its methods. */
export type Parts<State> = Omit<State, 'with'>

/**
 * Everything that a query is. It is never changed: each builder call makes another. The parts are copied one by one,
 * since every spread gives its copy a new hidden class, and that made building a query several times slower.
 */
export class QueryState {
  /** Found late, so that a model's query can be built before there is an app to run it in. */
  declare readonly executor: () => Executor
  declare readonly from: Source
  /** The table's keys and types where a model declares them. Otherwise the catalog is asked. */
  declare readonly shape: TableShape | undefined
  declare readonly ctes: readonly Cte[]
  declare readonly distinct: boolean
  declare readonly columns: readonly Selection[]
  declare readonly joins: readonly Join[]
  /** Conditions that all must hold, each in its own brackets: no later `orWhere` can reach past them. */
  declare readonly sealed: readonly Expression[]
  declare readonly where: readonly Clause[]
  declare readonly groups: readonly Expression[]
  declare readonly having: readonly Clause[]
  declare readonly orders: readonly Order[]
  declare readonly limit: number | undefined
  declare readonly offset: number | undefined
  declare readonly lock: Lock | undefined
  declare readonly fromPrimary: boolean
  /** Values laid over those of an insert or an update. */
  declare readonly values: Row | undefined
  declare readonly everyRow: boolean
  declare readonly muted: Muted
  /** Bare column names are the first table's. Set for listeners, which cannot know what else is joined. */
  declare readonly qualifies: boolean
  /** The first table's `before` listeners have had their turn. */
  declare readonly heard: boolean

  constructor(parts: Parts<QueryState>) {
    this.executor = parts.executor
    this.from = parts.from
    this.shape = parts.shape
    this.ctes = parts.ctes
    this.distinct = parts.distinct
    this.columns = parts.columns
    this.joins = parts.joins
    this.sealed = parts.sealed
    this.where = parts.where
    this.groups = parts.groups
    this.having = parts.having
    this.orders = parts.orders
    this.limit = parts.limit
    this.offset = parts.offset
    this.lock = parts.lock
    this.fromPrimary = parts.fromPrimary
    this.values = parts.values
    this.everyRow = parts.everyRow
    this.muted = parts.muted
    this.qualifies = parts.qualifies
    this.heard = parts.heard
  }

  /** A query of all that a source has. */
  static of(executor: () => Executor, from: Source, shape?: TableShape): QueryState {
    return new QueryState({
      executor,
      from,
      shape,
      ctes: NONE,
      distinct: false,
      columns: NONE,
      joins: NONE,
      sealed: NONE,
      where: NONE,
      groups: NONE,
      having: NONE,
      orders: NONE,
      limit: undefined,
      offset: undefined,
      lock: undefined,
      fromPrimary: false,
      values: undefined,
      everyRow: false,
      muted: runningListeners(),
      qualifies: false,
      heard: false,
    })
  }

  with(change: Partial<Parts<QueryState>>): this {
    return Object.assign(new (this.constructor as new (parts: this) => this)(this), change)
  }
}

/** Whether each row of the result is one row of the tables, rather than a group or a distinct value. */
export function keepsRows(state: QueryState): boolean {
  return !state.distinct && state.groups.length === 0 && state.having.length === 0
}

export function isWindowed(state: QueryState): boolean {
  return state.limit !== undefined || state.offset !== undefined
}

/** The part of a query's result that starts at `offset`, staying inside any limit that the query has. */
export function sliced<State extends QueryState>(state: State, offset: number, limit: number): State {
  return state.with({
    offset: (state.offset ?? 0) + offset || undefined,
    limit: state.limit === undefined ? limit : Math.max(0, Math.min(limit, state.limit - offset)),
  })
}
