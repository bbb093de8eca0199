import type { ColumnRef } from '../../database/index.js'
import { CorvelError, kindOf, listOf } from '../../support/index.js'
import type { Field } from '../definition/field.js'
import type { ModelInfo } from '../definition/registry.js'
import type { AnyModel, AnyRecord } from '../definition/types.js'
import { invalidModel } from '../errors.js'
import type { AnyQuery, Origin } from '../query/state.js'
import type { RecordState } from '../record/state.js'

/** A link, in the names of properties. */
export interface LinkKeys {
  /** The owner holds the key of a `parent`, and its `children` hold the owner's. The other two have a model in between. */
  readonly kind: 'parent' | 'children' | 'pivot' | 'through'
  /** The target's property that the link goes by. */
  readonly targetKey: string
  /** A polymorphic type: its property in whichever model holds the key, and its value. */
  readonly type?: { readonly key: string; readonly name: string }
  /** The pivot, with its properties that point at the owner and at the target. */
  readonly pivot?: { readonly model: AnyModel; readonly ownerKey: string; readonly targetKey: string }
}

/** One way from an owner to related records. Every kind of relation is one link; a `morphTo` has one for each type. */
export interface Link {
  readonly target: ModelInfo
  readonly keys: LinkKeys
  /** The owner's value that the related rows match. */
  readonly ownerField: Field
  /** The link holds only for the owners that have this type's name in this field. */
  readonly ownerType?: { readonly field: Field; readonly name: string }
  /** Turns a query on the target into one on the related rows, and gives the column that equals the owner's value. */
  reach(query: AnyQuery): { readonly query: AnyQuery; readonly column: ColumnRef; readonly field: Field }
  /** How a new record becomes related to an owner. */
  origin(owner: RecordState): Origin
  /** More methods for `related()`. */
  actions?(owner: RecordState, changed: () => void): object
}

export interface BoundRelation {
  readonly name: string
  readonly isMany: boolean
  readonly links: readonly Link[]
}

/** What the compiler knows of a relation. */
export interface RelationTypes {
  readonly related: AnyRecord
  /** An `optional` one may be `null`. A `parent` is, where its key or its scopes let it be. */
  readonly count: 'many' | 'optional' | 'parent'
  /** The owner's columns that it names. */
  readonly ownerKeys: PropertyKey
  /** The related model's columns that it fills in. */
  readonly given?: PropertyKey
  readonly pivot?: { readonly record: AnyRecord; readonly given: PropertyKey }
  readonly carriesPivot?: boolean
}

/** A relation as `relations()` declares it. */
export class Relation<Types = RelationTypes> {
  /** Carries the types. It has no value at run time. */
  declare readonly '~types': Types
  /** @internal */
  readonly isMany: boolean
  /** @internal */
  readonly bind: (owner: ModelInfo) => Link[]

  constructor(isMany: boolean, bind: (owner: ModelInfo) => Link[]) {
    this.isMany = isMany
    this.bind = bind
  }
}

export function relationsOf(model: ModelInfo): ReadonlyMap<string, BoundRelation> {
  model.relations ??= new Map(
    Object.entries(new model.Class().relations()).map(([name, relation]) => [name, bound(model, name, relation)]),
  )
  return model.relations
}

export function relationNamed(model: ModelInfo, name: string): BoundRelation {
  const relations = relationsOf(model)
  const relation = relations.get(name)
  if (relation) return relation
  throw new CorvelError(
    'E_UNKNOWN_RELATION',
    `${model.name} has no relation "${name}". It has ${listOf(relations.keys(), 'and') || 'none'}.`,
  )
}

/** The column that a relation points at: the one that is named, or else the primary key. */
export function keyField({ description }: ModelInfo, key: string | undefined): Field {
  const [only, second] = description.primaryKey
  if (key !== undefined) return description.field(key)
  if (only && !second) return only
  throw invalidModel(
    description.table,
    'has no single primary key, so a relation must name the column that it points at.',
  )
}

/** The owner's stored value for a link; `null` where the link does not hold for it. */
export function ownerValue(owner: RecordState, { ownerField, ownerType }: Link): unknown {
  for (const { key } of ownerType ? [ownerField, ownerType.field] : [ownerField]) {
    if (owner.values[key] !== undefined) continue
    throw new CorvelError(
      'E_NO_KEY',
      `This ${owner.model.name} has no "${key}", which the relation goes by. ${owner.exists ? 'Select it too.' : 'Save it first.'}`,
    )
  }
  return ownerType && owner.current(ownerType.field) !== ownerType.name ? null : owner.current(ownerField)
}

function bound(model: ModelInfo, name: string, relation: unknown): BoundRelation {
  const { table, fields } = model.description
  if (!(relation instanceof Relation))
    throw invalidModel(
      table,
      `has ${kindOf(relation)} as its relation "${name}". Use belongsTo(), hasMany() and so on.`,
    )
  if (fields.has(name) || name in model.Class.prototype)
    throw invalidModel(table, `already has a member "${name}". Give the relation another name.`)
  return { name, isMany: relation.isMany, links: relation.bind(model) }
}
