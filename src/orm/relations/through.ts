import {
  bracketed,
  ColumnRef,
  compare,
  invalidQuery,
  type Join,
  type Row,
  stateOf,
  subquery,
} from '../../database/index.js'
import type { Field } from '../definition/field.js'
import { infoOf, type ModelInfo } from '../definition/registry.js'
import type { AnyModel } from '../definition/types.js'
import { queryOn, queryWith } from '../query/state.js'
import type { ColumnOf } from './direct.js'
import { Pivot } from './pivot.js'
import { keyField, type Link, Relation } from './relation.js'

// Relations with a third model in between.

export const PIVOT = 'pivot'

export interface ManyToMany<Target extends AnyModel, Through extends AnyModel, Given> {
  related: InstanceType<Target>
  count: 'many'
  ownerKeys: never
  pivot: { record: InstanceType<Through>; given: Given }
}

/** A relation through a pivot model. Its query can name the pivot's columns, as `pivot.role`. */
export class PivotRelation<Types> extends Relation<Types> {
  readonly #link: (owner: ModelInfo, carriesPivot: boolean) => Link

  constructor(link: (owner: ModelInfo, carriesPivot: boolean) => Link) {
    super(true, (owner) => [link(owner, false)])
    this.#link = link
  }

  /** Gives each related record its row of the pivot, as `pivot`. */
  withPivot(): Relation<Types & { carriesPivot: true }> {
    return new Relation(true, (owner) => [this.#link(owner, true)])
  }
}

/**
 * Many to many. Each row of `pivot` has the owner's key in `ownerKey`, and a target's in `targetKey`.
 *
 * @example
 * belongsToMany(Tag, ArticleTag, 'articleId', 'tagId')
 */
export function belongsToMany<
  Target extends AnyModel,
  Through extends AnyModel,
  const OwnerKey extends ColumnOf<Through>,
  const TargetKey extends ColumnOf<Through>,
>(
  target: Target,
  pivot: Through,
  ownerKey: OwnerKey,
  targetKey: TargetKey,
): PivotRelation<ManyToMany<Target, Through, OwnerKey | TargetKey>> {
  return new PivotRelation((owner, carries) =>
    viaPivot(owner, infoOf(target), infoOf(pivot), [ownerKey, targetKey], {}, carries),
  )
}

/** Many to many, where the pivot's `typeKey` and `idKey` can point at owners of several models. */
export function morphToMany<
  Target extends AnyModel,
  Through extends AnyModel,
  const Keys extends readonly [typeKey: ColumnOf<Through>, idKey: ColumnOf<Through>, targetKey: ColumnOf<Through>],
>(
  target: Target,
  pivot: Through,
  ...[typeKey, idKey, targetKey]: Keys
): PivotRelation<ManyToMany<Target, Through, Keys[number]>> {
  return new PivotRelation((owner, carries) =>
    viaPivot(
      owner,
      infoOf(target),
      infoOf(pivot),
      [idKey, targetKey],
      { [typeKey]: owner.description.morphName },
      carries,
    ),
  )
}

/** The other side of `morphToMany`: the targets of one model. */
export function morphedByMany<
  Target extends AnyModel,
  Through extends AnyModel,
  const Keys extends readonly [ownerKey: ColumnOf<Through>, typeKey: ColumnOf<Through>, idKey: ColumnOf<Through>],
>(
  target: Target,
  pivot: Through,
  ...[ownerKey, typeKey, idKey]: Keys
): PivotRelation<ManyToMany<Target, Through, Keys[number]>> {
  return new PivotRelation((owner, carries) =>
    viaPivot(
      owner,
      infoOf(target),
      infoOf(pivot),
      [ownerKey, idKey],
      { [typeKey]: infoOf(target).description.morphName },
      carries,
    ),
  )
}

/**
 * The children of the owner's children. `through` has the owner's key in `ownerKey`; `target` has its key in `throughKey`.
 *
 * @example
 * hasManyThrough(Track, Album, 'artistId', 'albumId')
 */
export function hasManyThrough<Target extends AnyModel, Through extends AnyModel>(
  target: Target,
  through: Through,
  ownerKey: ColumnOf<Through>,
  throughKey: ColumnOf<Target>,
): Relation<{ related: InstanceType<Target>; count: 'many'; ownerKeys: never }> {
  return new Relation(true, (owner) => {
    const [far, middle] = [infoOf(target), infoOf(through)]
    const on = [keyField(middle, undefined), far.description.field(throughKey)] as const
    const refuse = (): never => {
      throw invalidQuery(`A new ${far.name} needs its ${middle.name}. Create it through that record's own relation.`)
    }
    const reach = joining(middle, 'through', middle.description.field(ownerKey), on, {})
    const keys = { kind: 'through', targetKey: throughKey } as const
    return [{ target: far, ownerField: keyField(owner, undefined), keys, reach, origin: () => ({ link: refuse }) }]
  })
}

function viaPivot(
  owner: ModelInfo,
  target: ModelInfo,
  model: ModelInfo,
  [ownerKey, targetKey]: [string, string],
  fixed: Row,
  carriesPivot: boolean,
): Link {
  const [toOwner, toTarget] = [model.description.field(ownerKey), model.description.field(targetKey)]
  const join = joining(model, PIVOT, toOwner, [toTarget, keyField(target, undefined)], fixed)
  const [type] = Object.entries(fixed).map(([key, name]) => ({ key, name: String(name) }))
  const pivot = { model: model.Class, ownerKey, targetKey }
  const link: Link = {
    target,
    keys: { kind: 'pivot', targetKey: keyField(target, undefined).key, type, pivot },
    ownerField: keyField(owner, undefined),
    reach(query) {
      const reached = join(query)
      return carriesPivot ? { ...reached, query: queryWith(reached.query[stateOf].with({ pivot: model })) } : reached
    },
    origin: (record) => ({
      link: (create) => new Pivot({ link, model, toOwner, toTarget, fixed }, record).attachCreated(create),
    }),
    actions: (record, changed) => new Pivot({ link, model, toOwner, toTarget, fixed }, record).actions(changed),
  }
  return link
}

/** Joins the model in between as a subquery, so that its own scopes hold. */
function joining(
  middle: ModelInfo,
  alias: string,
  field: Field,
  [inMiddle, inTarget]: readonly [Field, Field],
  fixed: Row,
): Link['reach'] {
  return (query) => {
    const state = query[stateOf]
    const { description } = middle
    const isWhole = description.globalScopes.size === 0 && Object.keys(fixed).length === 0
    const source = isWhole
      ? { name: alias, table: description.table }
      : { name: alias, expression: bracketed(queryOn(middle).where(fixed)[subquery]()) }
    const test = compare(new ColumnRef(alias, inMiddle.name), '=', new ColumnRef(state.from.name, inTarget.name))
    const join: Join = { kind: 'inner', source: { ...source, shape: description.shape }, on: [{ joiner: 'and', test }] }
    const joined = queryWith(
      state.with({ joins: [...state.joins, join], others: new Map(state.others).set(alias, description) }),
    )
    return { query: joined, field, column: new ColumnRef(alias, field.name) }
  }
}
