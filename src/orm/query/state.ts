import {
  ColumnRef,
  executorOf,
  newState,
  Query,
  type QueryState,
  type Row,
  type Selection,
} from '../../database/index.js'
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

export interface ModelState extends QueryState {
  readonly model: ModelInfo
  /** The global scopes that do not apply. */
  readonly lifted: readonly string[] | 'all'
  /** The relations to load, each with its constraints. */
  readonly eager: ReadonlyMap<string, readonly Constraint[]>
  /** The other models whose columns the query can name, by their qualifiers: a pivot, and those of outer queries. */
  readonly others: ReadonlyMap<string, Description>
  /** The pivot's model, where each record is to carry its pivot row. */
  readonly pivot: ModelInfo | undefined
  readonly origin: Origin | undefined
}

const NONE = new Map<string, never>()

/** A model's whole table, with no scopes. */
export function tableState({ table, shape, connection }: Description, name: string = table): QueryState {
  return newState(() => databaseFor(connection)[executorOf], { name, table }, shape)
}

/** A plain query that sees the table as it is on the primary. */
export function tableQuery(state: QueryState): Query {
  return new Query({ ...state, muted: 'all', fromPrimary: true })
}

export function queryOn(model: ModelInfo, alias?: string): AnyQuery {
  const own = { model, lifted: [], eager: NONE, others: NONE, pivot: undefined, origin: undefined }
  // A spread that adds properties gives each object a hidden class of its own, which slows every later use of it.
  return new model.Query(Object.assign(tableState(model.description, alias), own))
}

export function queryWith(state: ModelState): AnyQuery {
  return new state.model.Query(state)
}

export function selectionsOf(fields: Iterable<Field>, qualifier: string): Selection[] {
  return Array.from(fields, ({ name }) => ({ expression: new ColumnRef(qualifier, name) }))
}

/** What the query selects, with "nothing chosen" spelt out as the model's columns. */
export function selected({ columns, model, from }: ModelState): readonly Selection[] {
  return columns.length > 0 || from.table === undefined
    ? columns
    : selectionsOf(model.description.fields.values(), from.name)
}
