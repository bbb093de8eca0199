import {
  deleteRows,
  invalidQuery,
  isValue,
  type KeyValue,
  parseValue,
  type Row,
  resolved,
  stateOf,
  type Value,
} from '../../database/index.js'
import { isPlainObject, kindOf } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { type Field, keyText } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import type { AnyRecord, Changes, ColumnsOf } from '../definition/types.js'
import { createThrough } from '../query/creating.js'
import { type AnyQuery, queryOn, tableQuery } from '../query/state.js'
import type { Model } from '../record/model.js'
import { rowOf } from '../record/row.js'
import { type RecordState, stateOfRecord } from '../record/state.js'
import { missingMessage } from '../validation/lookups.js'
import { asReference } from './direct.js'
import { keyField, type Link, ownerValue } from './relation.js'

type Key = Exclude<KeyValue, readonly unknown[]>
type Targets<Target> = Target | Key | readonly (Target | Key)[]

/** What `related()` adds for a many-to-many relation. Each call is all or nothing, and takes records or their keys. */
export interface PivotActions<Target, Through extends AnyRecord, Given> {
  /** Links the targets. One that is linked already stays linked once, and gets the `values`. */
  attach(targets: Targets<Target>, values?: Omit<Changes<ColumnsOf<Through>>, Given & PropertyKey>): Promise<void>
  /** Unlinks the targets, and gives how many were linked. To unlink all, use `sync([])`. */
  detach(targets: Targets<Target>): Promise<number>
  /** Links exactly these targets. A pair gives one of them values for the pivot. */
  sync(
    targets: readonly (
      | Target
      | Key
      | readonly [Target | Key, Omit<Changes<ColumnsOf<Through>>, Given & PropertyKey>]
    )[],
  ): Promise<{ attached: number; detached: number; updated: number }>
}

export interface PivotDefinition {
  readonly link: Link
  readonly model: ModelInfo
  readonly toOwner: Field
  readonly toTarget: Field
  /** The values that every row of this relation has: a polymorphic type. */
  readonly fixed: Row
}

type Wanted = Map<string, { readonly key: unknown; readonly values: Row }>

/** One owner's rows in a pivot. They are written as records, so that the pivot model's checks and hooks apply. */
export class Pivot {
  readonly #definition: PivotDefinition
  readonly #owner: RecordState

  constructor(definition: PivotDefinition, owner: RecordState) {
    this.#definition = definition
    this.#owner = owner
  }

  actions(changed: () => void): PivotActions<unknown, AnyRecord, never> {
    const run = <Outcome>(work: () => Promise<Outcome>): Promise<Outcome> => this.#locked(work).finally(changed)
    return {
      attach: (targets, values = {}) =>
        run(async () => void (await this.#attach(this.#wanted([targets].flat().map((target) => [target, values]))))),
      detach: (targets) =>
        run(async () => this.#detach(await this.#inSight(await this.#linked(this.#wanted([targets].flat()))))),
      sync: (targets) =>
        run(async () => {
          if (!Array.isArray(targets)) throw invalidQuery(`sync() takes a list, not ${kindOf(targets)}.`)
          const wanted = this.#wanted(targets)
          const detached = await this.#detach(
            (await this.#inSight(await this.#rows().get())).filter((row) => !wanted.has(this.#targetOf(row))),
          )
          return { ...(await this.#attach(wanted)), detached }
        }),
    }
  }

  attachCreated(create: () => Promise<Model[]>): Promise<Model[]> {
    return this.#locked(async () => {
      const records = await create()
      await this.#attach(this.#wanted(records), true)
      return records
    })
  }

  /** Locking the owner's row makes two changes to its links take turns. */
  #locked<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    return this.#rows()
      [stateOf].executor()
      .transact(async () => {
        await tableQuery(rowOf(this.#owner)).forUpdate().exists()
        return work()
      })
  }

  async #attach(wanted: Wanted, areNew = false): Promise<{ attached: number; updated: number }> {
    const { model, toTarget } = this.#definition
    const visible = areNew ? wanted : await this.#visible(Array.from(wanted.values(), ({ key }) => key))
    if ([...wanted.keys()].some((text) => !visible.has(text)))
      throw new ValidationError({ [toTarget.key]: missingMessage(toTarget) })
    const { trash } = model.description
    const missing = new Map(wanted)
    let [restored, updated] = [0, 0]
    for (const row of await this.#linked(wanted, true)) {
      missing.delete(this.#targetOf(row))
      row.fill(wanted.get(this.#targetOf(row))?.values ?? {})
      if (row.isDirty()) updated++
      await row.save()
      if (!trash || !row.getOriginal(trash.key)) continue
      await row.restore()
      restored++
    }
    const rows = Array.from(missing.values(), ({ values }) => values)
    const trusted = Array.from(missing.values(), ({ key }) => ({
      ...this.#ownValues(),
      [toTarget.key]: asReference(toTarget, key),
    }))
    if (rows.length > 0) await createThrough(queryOn(model)[stateOf], rows, { isList: rows.length > 1, trusted })
    return { attached: rows.length + restored, updated }
  }

  async #detach(rows: readonly Model[]): Promise<number> {
    const { model, toTarget } = this.#definition
    const { hooks, trash, primaryKey } = model.description
    if (rows.length === 0) return 0
    if (primaryKey.length > 0 && (hooks.size > 0 || trash)) for (const row of rows) await row.delete()
    else
      await deleteRows(
        this.#rows()
          .whereIn(
            toTarget.key,
            rows.map((row) => row[stateOfRecord]().values[toTarget.key]),
          )
          [resolved](),
      )
    return rows.length
  }

  #linked(wanted: Wanted, withTrashed = false): Promise<Model[]> {
    const { model, toTarget } = this.#definition
    const keys = [...wanted.values()].flatMap(({ key }) => parseValue(toTarget.column, key as NonNullable<Value>) ?? [])
    const rows =
      withTrashed && model.description.globalScopes.has('softDeletes')
        ? this.#rows().withoutGlobalScope('softDeletes')
        : this.#rows()
    return rows
      .whereIn(
        toTarget.key,
        keys.map((key) => asReference(toTarget, key)),
      )
      .get()
  }

  /** Of some keys, those of targets that are there and that no global scope hides. */
  async #visible(keys: readonly unknown[]): Promise<Set<string>> {
    const { target } = this.#definition.link
    const field = keyField(target, undefined)
    const possible = keys
      .flatMap((key) => parseValue(field.column, key as NonNullable<Value>) ?? [])
      .map((key) => field.fromStored(key))
    const found = await queryOn(target).whereIn(field.key, possible).pluck(field.key)
    return new Set(found.map((key) => keyText(field.toStored(key))))
  }

  /** A link to a target that a scope hides is not the caller's to remove. */
  async #inSight(rows: readonly Model[]): Promise<readonly Model[]> {
    if (this.#definition.link.target.description.globalScopes.size === 0) return rows
    const visible = await this.#visible(rows.map((row) => row[stateOfRecord]().current(this.#definition.toTarget)))
    return rows.filter((row) => visible.has(this.#targetOf(row)))
  }

  #rows(): AnyQuery {
    return queryOn(this.#definition.model).where(this.#ownValues())
  }

  #ownValues(): Row {
    const { link, toOwner, fixed } = this.#definition
    return { ...fixed, [toOwner.key]: asReference(toOwner, ownerValue(this.#owner, link)) }
  }

  #targetOf(row: Model): string {
    return keyText(row[stateOfRecord]().current(this.#definition.toTarget))
  }

  #wanted(entries: readonly unknown[]): Wanted {
    const { target } = this.#definition.link
    const field = keyField(target, undefined)
    return new Map(
      entries.map((entry) => {
        const [given, values = {}] = Array.isArray(entry) ? entry : [entry]
        const stored: unknown = given instanceof target.Class ? given[stateOfRecord]().current(field) : given
        if (!isValue(stored) || stored === null || !isPlainObject(values)) {
          throw invalidQuery(`Expected a saved ${target.name} or its key, not ${kindOf(given)}.`)
        }
        // A key from a form is text. One that cannot be a key is kept, for the pivot's validation to refuse.
        const key = parseValue(field.column, stored) ?? stored
        return [keyText(key), { key, values }]
      }),
    )
  }
}
