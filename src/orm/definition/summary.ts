import type { ColumnDefinition } from '../../database/index.js'
import { infoOf } from './registry.js'
import type { AnyModel } from './types.js'

export interface ModelColumn extends ColumnDefinition {
  /** The record's property. */
  readonly key: string
  /** The column in the database. */
  readonly name: string
  /** Words for a person: `unitPrice` is "Unit price". */
  readonly label: string
}

export interface ModelSummary {
  readonly table: string
  readonly columns: readonly ModelColumn[]
  readonly primaryKey: readonly ModelColumn[]
}

/** A model's table and columns, its traits' included, for code that works with any model. */
export function describeModel(Class: AnyModel): ModelSummary {
  const { table, fields } = infoOf(Class).description
  const columns = Array.from(fields.values(), ({ key, name, label, column }) => ({ ...column, key, name, label }))
  return { table, columns, primaryKey: columns.filter(({ primary }) => primary) }
}
