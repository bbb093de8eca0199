import type { Awaitable } from '../../support/index.js'
import type { Row } from '../values/value.js'
import type { BeforeContext, Operation, Outcome } from './listeners.js'
import type { Query } from './query.js'
import type { FieldsOf, RowOf } from './types.js'

export type ListenedTable<Tables> = (keyof Tables & string) | '*'

type ListenedQuery<Tables, Table> = Query<Tables, FieldsOf<Tables, Table>, RowOf<Tables, Table>>

/** What a listener can answer with: the rows of a select, the keys of an insert, or how many rows matched. */
interface Answers {
  select: readonly Row[]
  insert: readonly unknown[]
  update: number
  delete: number
}

export type BeforeListener<Tables, Kind extends Operation, Table> = (
  query: ListenedQuery<Tables, Table>,
  context: BeforeContext,
) => Awaitable<ListenedQuery<Tables, Table> | Answers[Kind]>

export interface QueryEvent<Tables, Kind extends Operation, Table> extends Outcome {
  readonly operation: Kind
  readonly table: string
  readonly query: ListenedQuery<Tables, Table>
  /** For an insert: the new keys; from `insertOrIgnore`, how many rows; from `upsert`, nothing. */
  readonly result: Kind extends 'insert' ? Answers[Kind] | number | undefined : Answers[Kind]
}

export type AfterListener<Tables, Kind extends Operation, Table> = (event: QueryEvent<Tables, Kind, Table>) => unknown
