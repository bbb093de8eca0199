import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Sql } from '../sql/sql.js'
import type { ColumnShape } from '../values/encode.js'

export const REFERENTIAL_ACTIONS = ['cascade', 'set null', 'restrict', 'no action'] as const
export type ReferentialAction = (typeof REFERENTIAL_ACTIONS)[number]

export interface ReferenceOptions {
  /** Default: the other table's primary key. */
  readonly column?: string
  /** Default: the row cannot be deleted while others refer to it. */
  readonly onDelete?: ReferentialAction
  readonly onUpdate?: ReferentialAction
}

/** A `make` default is a function that models call. The database knows nothing of it. */
export type DefaultDefinition =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'now' }
  | { readonly kind: 'sql'; readonly sql: Sql }
  | { readonly kind: 'make'; readonly make: () => unknown }

/** Turns a column's own value into one of yours, and back. Neither function sees `null`. */
export interface Cast<Stored, Value> {
  read(stored: Stored): Value
  write(value: Value): Stored
}

/** The checks that a column makes by itself, each of which can be given a message. */
export type CheckName = 'required' | 'type' | 'min' | 'max' | 'email' | 'unique' | 'references'

/** All that has been said of a column: what the table needs, and what only a model uses. */
export interface ColumnDefinition extends ColumnShape {
  readonly length?: number
  readonly primary?: boolean
  readonly autoIncrement?: boolean
  readonly unique?: boolean
  readonly index?: boolean
  readonly default?: DefaultDefinition
  readonly generated?: Sql
  readonly references?: ReferenceOptions & { readonly table: string }
  /** The name in the database, where it was given with `from()`. */
  readonly name?: string
  /** It was read from an existing table, whose engine may allow more than Corvel's own types do. @internal */
  readonly isFound?: boolean

  readonly label?: string
  readonly hidden?: boolean
  readonly guarded?: boolean
  readonly password?: boolean
  readonly email?: boolean
  readonly min?: number | bigint | string | Date
  readonly max?: number | bigint | string | Date
  readonly rules?: readonly StandardSchemaV1[]
  readonly messages?: Readonly<Partial<Record<CheckName, string>>>
  readonly cast?: Cast<unknown, unknown>
}
