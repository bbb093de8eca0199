import type { ColumnShape } from '../values/encode.js'
import type { ReferentialAction } from './definition.js'

/** As much of a table as queries depend on. */
export interface TableShape {
  readonly primaryKey: readonly string[]
  /** The column that the database counts up. */
  readonly generatedKey?: string
  readonly columns: ReadonlyMap<string, ColumnShape>
}

export interface TableSummary {
  /** Without the connection's prefix. */
  readonly name: string
  readonly kind: 'table' | 'view'
}

/** A table or a view, as the database describes it. */
export interface TableInfo extends TableSummary {
  readonly columns: readonly ColumnInfo[]
  /** Empty where there is none. */
  readonly primaryKey: readonly string[]
  /** All but the primary key's. */
  readonly indexes: readonly IndexInfo[]
  readonly foreignKeys: readonly ForeignKeyInfo[]
}

export interface ColumnInfo extends ColumnShape {
  readonly name: string
  /** The type in the engine's own words. */
  readonly nativeType: string
  readonly length?: number
  readonly default?: DefaultInfo
  readonly autoIncrement: boolean
  /** The database computes it from other columns. */
  readonly generated: boolean
}

export type DefaultInfo =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'now' }
  | { readonly kind: 'sql'; readonly sql: string }

export interface IndexInfo {
  readonly name: string
  /** Empty for an index on an expression. */
  readonly columns: readonly string[]
  readonly unique: boolean
  /** It covers only some rows, or only the start of a value. */
  readonly partial: boolean
}

export interface ForeignKeyInfo {
  /** SQLite reports none. */
  readonly name?: string
  readonly columns: readonly string[]
  readonly references: {
    readonly table: string
    readonly columns: readonly string[]
    /** Given where the table is in another schema or database. */
    readonly schema?: string
  }
  readonly onDelete: ReferentialAction | 'set default'
  readonly onUpdate: ReferentialAction | 'set default'
}

export function sameColumns(left: readonly string[], right: readonly string[]): boolean {
  return left.length === right.length && left.every((name, index) => name === right[index])
}
