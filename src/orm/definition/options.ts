import type { Columns } from '../../database/index.js'
import type { Awaitable, Empty } from '../../support/index.js'
import type { AnyDatabase } from '../connection.js'
import type { ModelQuery } from '../query/model-query.js'
import type { Model } from '../record/model.js'
import type { Attributes, Changes } from './types.js'

/** A record as a scope or a hook sees it: with its columns, but before its class has added anything. */
export type Draft<Cols extends Columns> = Attributes<Cols> &
  Model<{ table: string; columns: Cols; scopes: Empty; globalScopes: string; computed: Empty }>

export type Scope<Cols extends Columns, Arguments extends unknown[] = never[]> = (
  query: ModelQuery<Draft<Cols>>,
  ...parameters: Arguments
) => { readonly '~row'?: unknown; toSql: unknown }

export const HOOKS = [
  'beforeValidate',
  'beforeSave',
  'beforeCreate',
  'beforeUpdate',
  'beforeDelete',
  'beforeRestore',
  'afterSave',
  'afterCreate',
  'afterUpdate',
  'afterDelete',
  'afterRestore',
  'afterCommit',
] as const

export type HookName = (typeof HOOKS)[number]

export interface HookEvent<Key = string> {
  readonly action: 'create' | 'update' | 'delete' | 'restore'
  /** The columns that the action writes. */
  readonly changed: readonly Key[]
}

export type Hooks<Cols extends Columns> = {
  readonly [Name in HookName]?: (record: Draft<Cols>, event: HookEvent<keyof Cols>) => unknown
}

/** What a model and a model trait can both bring. */
export interface Behaviour<Cols extends Columns, Scopes, GlobalScopes extends string, Computed> {
  /** Become methods of the model's class and of its queries. */
  readonly scopes?: Scopes & Readonly<Record<string, Scope<Cols>>>
  /** Hold in every query, until one lifts them. */
  readonly globalScopes?: Readonly<Record<GlobalScopes, Scope<Cols, []>>>
  /** Read-only properties, which are in the record's JSON too. */
  readonly computed?: { readonly [Name in keyof Computed]: (record: Attributes<Cols>) => Computed[Name] }
  readonly hooks?: Hooks<Cols>
  /** A rule across columns. It gives a message for each field at fault. */
  readonly validate?: (
    record: Draft<Cols>,
  ) => Awaitable<{ readonly [Key in keyof Cols]?: string | false | null } | undefined>
  /** Values for every insert or update, of one record or many. A value that the caller gave wins. */
  readonly stamp?: (action: 'create' | 'update') => Changes<Cols, never> | undefined
  /** Columns that are unique together. */
  readonly unique?: readonly (readonly (keyof Cols)[])[]
  /** Columns that are indexed together. */
  readonly indexes?: readonly (readonly (keyof Cols)[])[]
  /** The instant that `delete()` sets, in place of removing the row. */
  readonly trashColumn?: keyof Cols
  /** The integer that each write checks and counts up. */
  readonly versionColumn?: keyof Cols
}

export interface ModelSettings<Traits, Timestamps, SoftDeletes, Locking> {
  readonly traits?: Traits
  /** Adds `createdAt` and `updatedAt`. */
  readonly timestamps?: Timestamps
  /** Adds `deletedAt`, and hides the rows that have one. */
  readonly softDeletes?: SoftDeletes
  /** Adds `version`. A write to a record that someone else has changed throws `StaleRecordError`. */
  readonly optimisticLocking?: Locking
  /** A connection's name, or a database. Default: the app's first. */
  readonly connection?: string | AnyDatabase
  /** What polymorphic relations store as this model's type. Default: the table's name. */
  readonly morphName?: string
}

export type AnyBehaviour = Behaviour<Columns, Empty, string, Record<string, unknown>>
