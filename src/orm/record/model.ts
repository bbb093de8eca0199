import type { KeyValue } from '../../database/index.js'
import { codeOf } from '../../support/index.js'
import { infoOf } from '../definition/registry.js'
import type { AnyRecord, Attributes, Changes, Spec } from '../definition/types.js'
import type { Constraint } from '../query/state.js'
import { loadRelation, reloadRelations } from '../relations/load.js'
import { relatedQuery } from '../relations/related.js'
import type {
  CheckedPath,
  Constrain,
  LeafItem,
  RelatedQuery,
  RelationName,
  Relations,
  WithLoaded,
} from '../relations/types.js'
import { createRecords } from './create.js'
import { fill } from './fill.js'
import { type RecordJson, recordJson } from './json.js'
import { refreshRecord } from './reread.js'
import { RecordState, stateOfRecord } from './state.js'
import { deleteRecord, restoreRecord, updateRecord } from './update.js'

/** What every record can do. Its columns are plain properties. */
export class Model<Shape extends Spec = Spec> {
  /** Carries the model's types. It has no value at run time. */
  declare readonly '~model': Shape
  readonly #state: RecordState

  /** A record that is not saved yet. */
  constructor(values?: Changes<Shape['columns']>) {
    this.#state = new RecordState(this as Model, infoOf(new.target))
    if (values !== undefined) fill(this.#state, values, false)
  }

  /** Override this to declare relations. It is a method so that it runs late, once every model exists. */
  relations(): Relations<keyof Shape['columns']> {
    return {}
  }

  /** Sets values without saving. Unknown and guarded keys are not set, and fail the next `save()`. */
  fill(values: Changes<Shape['columns']>): this {
    fill(this.#state, values, false)
    return this
  }

  /**
   * Inserts the record, or writes the columns that have changed.
   *
   * @throws {ValidationError} with every fault, having written nothing.
   */
  async save(): Promise<this> {
    const state = this.#state
    // A second save must not insert the record again. It waits, and then writes what is left.
    while (state.inserting && !state.exists) await state.inserting.catch(() => {})
    if (state.exists) return updateRecord(state).then(() => this)
    state.inserting = createRecords(state.model, [state], false).finally(() => {
      state.inserting = undefined
    })
    await state.inserting
    return this
  }

  /** Sets values and saves. If that fails, the record is left as it was. */
  update(values: Changes<Shape['columns']>): Promise<this> {
    return this.#change(values, false)
  }

  /** The same as `update`, but it takes guarded columns too. Never give it a request's body. */
  forceUpdate(values: Changes<Shape['columns'], never>): Promise<this> {
    return this.#change(values, true)
  }

  /** Deletes the row, or with soft deletes marks it. */
  async delete(): Promise<void> {
    await deleteRecord(this.#state, false)
  }

  /** Deletes the row, soft deletes or not. */
  async forceDelete(): Promise<void> {
    await deleteRecord(this.#state, true)
  }

  /** Brings a soft-deleted record back. */
  async restore(): Promise<this> {
    await restoreRecord(this.#state)
    return this
  }

  /** Reads the row and its loaded relations again, dropping any changes. */
  async refresh(): Promise<this> {
    await refreshRecord(this.#state)
    await reloadRelations(this.#state)
    return this
  }

  /**
   * Loads a relation, in one query for all the records that were fetched with this one. Gives this record.
   *
   * @example
   * for (const album of albums) console.log((await album.load('artist')).artist.name)
   */
  async load<Self extends AnyRecord, const Path extends string, Found = LeafItem<Self, Path>>(
    this: Self,
    path: CheckedPath<Self, Path>,
    constrain?: Constrain<Self, Path, Found>,
  ): Promise<WithLoaded<Self, Self, Path, Found>> {
    await loadRelation((this as unknown as Model).#state, path, constrain as Constraint | undefined)
    return this as WithLoaded<Self, Self, Path, Found>
  }

  /** A query on one relation's records. What it creates is related to this record. */
  related<Self extends AnyRecord, Name extends RelationName<Self>>(this: Self, name: Name): RelatedQuery<Self, Name> {
    return relatedQuery((this as unknown as Model).#state, name) as RelatedQuery<Self, Name>
  }

  /** The primary key: its value, or a list of its parts. */
  getKey(): KeyValue {
    const parts = this.#state.model.description.primaryKey.map((field) => this.#state.current(field))
    return (parts.length === 1 ? parts[0] : parts) as KeyValue
  }

  /** Whether the record has a row: it was read or saved, and has not been removed. */
  isStored(): boolean {
    return this.#state.exists
  }

  /** Whether a column, or any, differs from what was last read or saved. */
  isDirty(key?: keyof Shape['columns']): boolean {
    return this.#state.changed().some((field) => key === undefined || field.key === key)
  }

  /** A column's value as it was last read or saved. */
  getOriginal<Key extends keyof Shape['columns'] & string>(key: Key): Attributes<Shape['columns']>[Key] | undefined {
    const field = this.#state.model.description.field(key)
    const stored = this.#state.original(field)
    return (stored === undefined ? undefined : field.fromStored(stored)) as
      | Attributes<Shape['columns']>[Key]
      | undefined
  }

  toJSON<Self extends AnyRecord>(this: Self): RecordJson<Self> {
    return recordJson((this as unknown as Model).#state) as RecordJson<Self>
  }

  [stateOfRecord](): RecordState {
    return this.#state
  }

  async #change(values: unknown, force: boolean): Promise<this> {
    const state = this.#state
    const keys = [...state.model.description.fields.keys()]
    const before = state.exists ? keys.map((key) => state.values[key]) : undefined
    fill(state, values, force)
    try {
      return await this.save()
    } catch (error) {
      if (before && state.exists && codeOf(error) !== 'E_AFTER_COMMIT')
        for (const [index, key] of keys.entries()) state.values[key] = before[index]
      throw error
    }
  }
}
