import {
  ColumnRef,
  executorOf,
  type Parts,
  Query,
  QueryState,
  type Row,
  runningListeners,
  type Selection,
} from '../../database/index.js'
import { getOrInsert } from '../../support/index.js'
import { databaseFor } from '../connection.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import type { Model } from '../record/model.js'
import type { ModelQuery } from './model-query.js'

/** A query on a model that is known only at run time. */
export type AnyQuery = ModelQuery<Model>

export type QueryClass = new (state: ModelState) => AnyQuery

export type Constraint = (query: AnyQuery) => unknown

/** What ties the records that a query creates to the record whose relation it is. */
export interface Origin {
  /** Values for each new record, by property. */
  readonly presets?: Row
  /** Wraps the creation, to link the new records afterwards. */
  readonly link?: (create: () => Promise<Model[]>) => Promise<Model[]>
  /** Told of every write through the query. */
  readonly changed?: () => void
}

export class ModelState extends QueryState {
  declare readonly model: ModelInfo
  /** The global scopes that do not apply. */
  declare readonly lifted: readonly string[] | 'all'
  /** The relations to load, each with its constraints. */
  declare readonly eager: ReadonlyMap<string, readonly Constraint[]>
  /** The other models whose columns the query can name, by their qualifiers: a pivot, and those of outer queries. */
  declare readonly others: ReadonlyMap<string, Description>
  /** The pivot's model, where each record is to carry its pivot row. */
  declare readonly pivot: ModelInfo | undefined
  declare readonly origin: Origin | undefined

  constructor(parts: Parts<QueryState>, own: Omit<ModelState, keyof QueryState> = parts as ModelState) {
    super(parts)
    this.model = own.model
    this.lifted = own.lifted
    this.eager = own.eager
    this.others = own.others
    this.pivot = own.pivot
    this.origin = own.origin
  }

  override with(change: Partial<Parts<ModelState>>): this {
    return super.with(change)
  }
}

const NONE = new Map<string, never>()
const wholeSelections = new WeakMap<Description, readonly Selection[]>()

/** A model's whole table, with no scopes. */
export function tableState({ table, shape, connection }: Description, name: string = table): QueryState {
  return QueryState.of(() => databaseFor(connection)[executorOf], { name, table }, shape)
}

/** A plain query that sees the table as it is on the primary. */
export function tableQuery(state: QueryState): Query {
  return new Query(state.with({ muted: 'all', fromPrimary: true }))
}

export function queryOn(model: ModelInfo, alias?: string): AnyQuery {
  // A query is immutable, so one start serves all. Inside a listener it would differ, in not reaching that listener.
  if (alias !== undefined || runningListeners().length > 0) return newQuery(model, alias)
  model.start ??= newQuery(model, undefined)
  return model.start
}

function newQuery(model: ModelInfo, alias: string | undefined): AnyQuery {
  const own = { model, lifted: [], eager: NONE, others: NONE, pivot: undefined, origin: undefined }
  return new model.Query(new ModelState(tableState(model.description, alias), own))
}

export function queryWith(state: ModelState): AnyQuery {
  return new state.model.Query(state)
}

export function selectionsOf(fields: Iterable<Field>, qualifier: string): Selection[] {
  return Array.from(fields, ({ name }) => ({ expression: new ColumnRef(qualifier, name) }))
}

/** What the query selects, with "nothing chosen" spelt out as the model's columns. */
export function selected({ columns, model, from }: ModelState): readonly Selection[] {
  if (columns.length > 0 || from.table === undefined) return columns
  const { description } = model
  const all = (): Selection[] => selectionsOf(description.fieldList, from.name)
  // Kept, because each column remembers its own SQL.
  return from.name === description.table ? getOrInsert(wholeSelections, description, all) : all()
}
