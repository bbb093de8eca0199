import type { ColumnDefinition, Database } from '../../database/index.js'
import { databaseFor } from '../connection.js'
import type { Model } from '../record/model.js'
import { stateOfRecord } from '../record/state.js'
import { type LinkKeys, relationsOf } from '../relations/relation.js'
import { infoOf } from './registry.js'
import type { AnyModel, AnyRecord } from './types.js'

export interface ModelColumn extends ColumnDefinition {
  /** The record's property. */
  readonly key: string
  /** The column in the database. */
  readonly name: string
  /** Words for a person: `unitPrice` is "Unit price". */
  readonly label: string
}

/** How a relation reaches its records. A `morphTo` has one for each of its targets. */
export interface ModelRelation extends LinkKeys {
  readonly name: string
  readonly target: AnyModel
  /** The owner's property that the relation goes by. */
  readonly ownerKey: string
}

export interface ModelSummary {
  readonly table: string
  readonly columns: readonly ModelColumn[]
  readonly primaryKey: readonly ModelColumn[]
  /** The column that marks a soft-deleted row. */
  readonly trashColumn: ModelColumn | undefined
  /** Ask for them only once the models that they refer to are defined. */
  relations(): ModelRelation[]
  /** A column's value as the record's row has it, before any cast. */
  storedValue(record: AnyRecord, key: string): unknown
  /** The database that the model would use here and now. */
  database(): Database
}

/** A model's table, columns and relations, its traits' included, for code that works with any model. */
export function describeModel(Class: AnyModel): ModelSummary {
  const model = infoOf(Class)
  const { table, fields, trash, connection } = model.description
  const columns = Array.from(fields.values(), ({ key, name, label, column }) => ({ ...column, key, name, label }))
  return {
    table,
    columns,
    primaryKey: columns.filter(({ primary }) => primary),
    trashColumn: columns.find(({ key }) => key === trash?.key),
    relations: () =>
      [...relationsOf(model).values()].flatMap(({ name, links }) =>
        links.map(({ target, ownerField, keys }) => ({
          name,
          target: target.Class,
          ownerKey: ownerField.key,
          ...keys,
        })),
      ),
    storedValue: (record, key) => (record as Model)[stateOfRecord]().original(model.description.field(key)),
    database: () => databaseFor(connection),
  }
}
