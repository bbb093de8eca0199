import { assertTargeted, deleteRows, type KeyValue, resolved, stateOf } from '../../database/index.js'
import { type Empty, now } from '../../support/index.js'
import type {
  AnyRecord,
  BulkChanges,
  Changes,
  ColumnsOf,
  KeyOf,
  Matching,
  NewValues,
  Remaining,
} from '../definition/types.js'
import { trashOf } from '../record/update.js'
import { insertMany, insertNew, stepMany, trashMany, updateMany, upsertMany } from './bulk.js'
import { createThrough, findOrCreate, updateOrCreate } from './creating.js'
import { ModelReading } from './reading.js'
import type { AnyQuery, ModelState } from './state.js'

type OneOrMany<Values> = Values | readonly Values[]

/**
 * An immutable query on a model: all that a table's query has, by the model's names and with its scopes.
 * `Given` are the columns that a relation fills in for new records.
 */
export class ModelQuery<Rec extends AnyRecord, Item = Rec, More = Empty, Given = never> extends ModelReading<
  Rec,
  Item,
  More,
  Given
> {
  /**
   * Validates and inserts a record.
   *
   * @throws {ValidationError} with every fault, unknown and guarded keys among them.
   */
  async create(values: NewValues<ColumnsOf<Rec>, Given>): Promise<Rec> {
    return (await createThrough(this[stateOf], [values], { isList: false }))[0] as unknown as Rec
  }

  /** The same as `create`, but it takes guarded columns too. Never give it a request's body. */
  async forceCreate(values: NewValues<ColumnsOf<Rec>, Given, never>): Promise<Rec> {
    return (await createThrough(this[stateOf], [values], { isList: false, force: true }))[0] as unknown as Rec
  }

  /** Creates all of the records or none, in a few queries. A fault is named by its record's place: `2.email`. */
  async createMany(list: readonly NewValues<ColumnsOf<Rec>, Given>[]): Promise<Rec[]> {
    return (await createThrough(this[stateOf], list, { isList: true })) as unknown as Rec[]
  }

  /** The record that matches, or else a new one. With a unique index on `match`, it is right under a race. */
  async firstOrCreate<Match extends Changes<ColumnsOf<Rec>>>(
    match: Matching<ColumnsOf<Rec>, Match>,
    ...values: Remaining<ColumnsOf<Rec>, Match, Given>
  ): Promise<Rec> {
    return (await findOrCreate(this.#untyped, match, values[0] ?? {})).record as unknown as Rec
  }

  /** Updates the record that matches, or else creates one. With a unique index on `match`, it is right under a race. */
  async updateOrCreate<Match extends Changes<ColumnsOf<Rec>>>(
    match: Matching<ColumnsOf<Rec>, Match>,
    ...values: Remaining<ColumnsOf<Rec>, Match, Given>
  ): Promise<Rec> {
    return (await updateOrCreate(this.#untyped, match, values[0] ?? {})).record as unknown as Rec
  }

  /** `updateOrCreate`, for when you want to know which it was. */
  async updateOrInsert<Match extends Changes<ColumnsOf<Rec>>>(
    match: Matching<ColumnsOf<Rec>, Match>,
    ...values: Remaining<ColumnsOf<Rec>, Match, Given>
  ): Promise<'updated' | 'inserted'> {
    return (await updateOrCreate(this.#untyped, match, values[0] ?? {})).isNew ? 'inserted' : 'updated'
  }

  /** Inserts rows and gives their keys. The values are checked, but no hooks run. */
  insert(rows: readonly NewValues<ColumnsOf<Rec>, Given>[]): Promise<KeyValue[]>
  insert(row: NewValues<ColumnsOf<Rec>, Given>): Promise<KeyValue>
  async insert(rows: unknown): Promise<unknown> {
    const keys = await insertMany(this[stateOf], rows)
    return Array.isArray(rows) ? keys : keys[0]
  }

  /** Inserts the rows that clash in no unique index, and gives how many those were. No hooks run. */
  insertOrIgnore(rows: OneOrMany<NewValues<ColumnsOf<Rec>, Given>>): Promise<number> {
    return insertNew(this[stateOf], rows)
  }

  /** Inserts rows, or updates those that are there by `uniqueBy`. It would reach past global scopes, so they must be lifted. */
  upsert(
    rows: OneOrMany<NewValues<ColumnsOf<Rec>, Given>>,
    uniqueBy: OneOrMany<KeyOf<Rec>>,
    update?: readonly KeyOf<Rec>[],
  ): Promise<void> {
    return upsertMany(this[stateOf], rows, [uniqueBy].flat() as string[], update)
  }

  /**
   * Changes every matching row in one statement, and gives how many matched. The values are checked, but no hooks run.
   *
   * @throws `E_NO_CONDITION` with no condition, unless `everyRow()` was called.
   */
  async update(values: BulkChanges<ColumnsOf<Rec>>): Promise<number> {
    return updateMany(this.#target('update'), values, false)
  }

  /** The same as `update`, but it takes guarded columns too. */
  async forceUpdate(values: BulkChanges<ColumnsOf<Rec>, never>): Promise<number> {
    return updateMany(this.#target('forceUpdate'), values, true)
  }

  async increment(
    column: KeyOf<Rec>,
    amount: number | bigint | string = 1,
    values: BulkChanges<ColumnsOf<Rec>> = {},
  ): Promise<number> {
    return stepMany(this.#target('increment'), column, '+', amount, values)
  }

  async decrement(
    column: KeyOf<Rec>,
    amount: number | bigint | string = 1,
    values: BulkChanges<ColumnsOf<Rec>> = {},
  ): Promise<number> {
    return stepMany(this.#target('decrement'), column, '-', amount, values)
  }

  /** Deletes the matching rows, or with soft deletes marks them, and gives how many. No hooks run. */
  async delete(): Promise<number> {
    const state = this.#target('delete')
    const { trash } = state.model.description
    return trash ? trashMany(state, trash, now()) : deleteRows(state)
  }

  async forceDelete(): Promise<number> {
    return deleteRows(this.#target('forceDelete'))
  }

  /** Brings back the matching rows that are soft-deleted, and gives how many. */
  async restore(): Promise<number> {
    const { model } = this[stateOf]
    const trash = trashOf(model)
    const all = model.description.globalScopes.has('softDeletes') ? this.withoutGlobalScope('softDeletes') : this
    return trashMany(all.#target('restore'), trash, null)
  }

  /** Says that an update or a delete with no condition is meant. Global scopes still hold. */
  everyRow(): this {
    return this.derive({ everyRow: true })
  }

  /** The rows that a write is about to change. */
  #target(method: string): ModelState {
    assertTargeted(this[stateOf], method)
    this[stateOf].origin?.changed?.()
    return this[resolved]()
  }

  get #untyped(): AnyQuery {
    return this as unknown as AnyQuery
  }
}
