import type { Decoder, Transaction } from '../../database/index.js'
import { copyOf, type Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import type { Constraint } from '../query/state.js'
import type { Loaded } from '../relations/eager.js'
import type { Model } from './model.js'

/** The key of the method that gives a record's state. */
export const stateOfRecord: unique symbol = Symbol('record')

/** Where each field is in the rows of one result. */
export type Layout = ReadonlyMap<Field, { readonly index: number; readonly decode: Decoder }>

/** How a relation was loaded. */
export interface Load {
  /** Tells one way of loading it from another. Absent once it is known to be out of date. */
  readonly signature: string | undefined
  readonly constraints: readonly Constraint[]
  /** If this is rolled back, the rows may never have been. */
  readonly transaction: Transaction | undefined
}

/** What the database is believed to hold. */
interface Belief {
  readonly exists: boolean
  readonly written: ReadonlyMap<Field, unknown> | undefined
}

/** A belief to go back to, should the transaction that replaced it be rolled back. */
interface Undo extends Belief {
  readonly transaction: Transaction
  /** What the write itself put on the record: a generated key, a version. */
  readonly assigned: Map<Field, unknown>
}

/** What a record knows beyond its values. */
export class RecordState {
  readonly model: ModelInfo
  /** The record itself, as a bag of values. */
  readonly values: Record<string, unknown>
  /** Hidden columns live here, so that spreading or printing the record does not show them. */
  secrets: Record<string, unknown> | undefined
  /** The names of the properties that a query added: counts, aliases, a pivot. */
  extras: readonly string[] | undefined
  /** The records that were fetched with this one. They are held weakly, so that it does not keep them alive. */
  siblings: readonly WeakRef<Model>[] | undefined
  loads: Map<string, Load> | undefined
  /** Relations that were fetched along with a sibling's, or are on their way. */
  prefetched: Map<string, Promise<Loaded>> | undefined
  /** The insert that is under way. */
  inserting: Promise<void> | undefined
  /** Keys that `fill()` refused, to be reported with the other faults. */
  refused: Map<string, string> | undefined
  #layout: Layout | undefined
  #row: readonly unknown[] | undefined
  #exists = false
  #written: ReadonlyMap<Field, unknown> | undefined
  #undos: Undo[] | undefined

  constructor(record: Model, model: ModelInfo) {
    this.model = model
    this.values = record as unknown as Record<string, unknown>
  }

  get exists(): boolean {
    this.#settle()
    return this.#exists
  }

  /** The row is kept as the driver gave it, and decoded again only if someone asks what has changed. */
  read(layout: Layout, row: readonly unknown[]): void {
    this.#layout = layout
    this.#row = row
    this.#exists = true
    this.#written = undefined
    this.#undos = undefined
  }

  /** The stored value as it is now on the record. */
  current(field: Field): unknown {
    return field.toStored(this.values[field.key])
  }

  /** The stored value as it was last read or written; `undefined` if it never was. */
  original(field: Field): unknown {
    this.#settle()
    if (this.#written?.has(field)) return this.#written.get(field)
    const place = this.#layout?.get(field)
    const raw = place && this.#row?.[place.index]
    return place && raw !== null ? place.decode(raw) : raw
  }

  /** The fields that a save would write. */
  changed(): Field[] {
    const { exists } = this
    return this.model.description.fieldList.filter((field) => {
      if (this.values[field.key] === undefined || field.column.generated) return false
      return !exists || !this.#isUnchanged(field)
    })
  }

  /** Copies of some stored values. The record's own may change while they are on their way to the database. */
  snapshot(fields: readonly Field[]): Map<Field, unknown> {
    const copies = new Map<Field, unknown>()
    for (const field of fields) copies.set(field, copyOf(this.current(field)))
    return copies
  }

  /**
   * Takes note of a write of the record's `sent` values, and keeps that map. `assigned` are the values that the write
   * chose, which go on the record now.
   */
  wrote(
    sent: Map<Field, unknown>,
    assigned: ReadonlyMap<Field, unknown> | readonly (readonly [Field, unknown])[],
    transaction: Transaction | undefined,
    exists = true,
  ): void {
    this.#settle()
    if (transaction) {
      const undos = this.#undos?.filter((undo) => !undo.transaction.isDurable) ?? []
      if (undos.at(-1)?.transaction !== transaction)
        undos.push({ transaction, exists: this.#exists, written: this.#written, assigned: new Map() })
      const before = (undos.at(-1) as Undo).assigned
      for (const [field] of assigned) if (!before.has(field)) before.set(field, this.values[field.key])
      this.#undos = undos
    }
    const written = this.#written ? new Map([...this.#written, ...sent]) : sent
    for (const [field, stored] of assigned) {
      if (!sent.has(field) || field.isSame(sent.get(field), this.current(field)))
        this.values[field.key] = field.fromStored(stored)
      written.set(field, copyOf(stored))
    }
    this.#written = written
    this.#exists = exists
  }

  #isUnchanged(field: Field): boolean {
    try {
      return field.isSame(this.current(field), this.original(field))
    } catch {
      // A value that its cast cannot write has changed, and validation will say so.
      return false
    }
  }

  /** Forgets the writes that were rolled back, so that a transaction which is run again writes them again. */
  #settle(): void {
    for (let undo = this.#undos?.at(-1); undo?.transaction.isUndone; undo = this.#undos?.at(-1)) {
      this.#undos?.pop()
      for (const [field, value] of undo.assigned) {
        if (field.isSame(this.current(field), this.#written?.get(field))) this.values[field.key] = value
      }
      this.#exists = undo.exists
      this.#written = undo.written
    }
  }
}
