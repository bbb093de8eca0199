import { ColumnRef, compare, invalidQuery, seal, stateOf } from '../../database/index.js'
import type { Field } from '../definition/field.js'
import { infoOf, type ModelInfo } from '../definition/registry.js'
import type { AnyModel, KeyOf } from '../definition/types.js'
import { queryWith, tableState } from '../query/state.js'
import type { Model } from '../record/model.js'
import { stateOfRecord } from '../record/state.js'
import { keyField, type Link, ownerValue, Relation } from './relation.js'

// Relations in which one table has the other's key.

export type ColumnOf<Target extends AnyModel> = KeyOf<InstanceType<Target>>

/** The owner's `foreignKey` holds the key of one `target`. */
export function belongsTo<Target extends AnyModel, const Key extends string>(
  target: Target,
  foreignKey: Key,
  options: { readonly references?: ColumnOf<Target> } = {},
): Relation<{ related: InstanceType<Target>; count: 'parent'; ownerKeys: Key }> {
  return new Relation(false, (owner) => [
    toParent(infoOf(target), owner.description.field(foreignKey), options.references),
  ])
}

/** Each `target` whose `foreignKey` holds the owner's key. */
export function hasMany<Target extends AnyModel, const Key extends ColumnOf<Target>, const Own extends string = never>(
  target: Target,
  foreignKey: Key,
  options: { readonly references?: Own } = {},
): Relation<{ related: InstanceType<Target>; count: 'many'; ownerKeys: Own; given: Key }> {
  return new Relation(true, (owner) => [toChildren(owner, infoOf(target), foreignKey, options.references)])
}

/** The first `target` whose `foreignKey` holds the owner's key, or `null`. */
export function hasOne<Target extends AnyModel, const Key extends ColumnOf<Target>, const Own extends string = never>(
  target: Target,
  foreignKey: Key,
  options: { readonly references?: Own } = {},
): Relation<{ related: InstanceType<Target>; count: 'optional'; ownerKeys: Own; given: Key }> {
  return new Relation(false, (owner) => [toChildren(owner, infoOf(target), foreignKey, options.references)])
}

/** One record of any of several models. The owner's `typeKey` holds that model's `morphName`, and `idKey` its key. */
export function morphTo<
  const Targets extends readonly AnyModel[],
  const TypeKey extends string,
  const IdKey extends string,
>(
  targets: Targets,
  typeKey: TypeKey,
  idKey: IdKey,
): Relation<{ related: InstanceType<Targets[number]>; count: 'optional'; ownerKeys: TypeKey | IdKey }> {
  return new Relation(false, ({ description }) =>
    targets.map(infoOf).map((target) =>
      toParent(target, description.field(idKey), undefined, {
        field: description.field(typeKey),
        name: target.description.morphName,
      }),
    ),
  )
}

/** The other side of `morphTo`: each `target` that points at the owner. */
export function morphMany<
  Target extends AnyModel,
  const TypeKey extends ColumnOf<Target>,
  const IdKey extends ColumnOf<Target>,
>(
  target: Target,
  typeKey: TypeKey,
  idKey: IdKey,
): Relation<{ related: InstanceType<Target>; count: 'many'; ownerKeys: never; given: TypeKey | IdKey }> {
  return new Relation(true, (owner) => [toChildren(owner, infoOf(target), idKey, undefined, typeKey)])
}

export function morphOne<
  Target extends AnyModel,
  const TypeKey extends ColumnOf<Target>,
  const IdKey extends ColumnOf<Target>,
>(
  target: Target,
  typeKey: TypeKey,
  idKey: IdKey,
): Relation<{ related: InstanceType<Target>; count: 'optional'; ownerKeys: never; given: TypeKey | IdKey }> {
  return new Relation(false, (owner) => [toChildren(owner, infoOf(target), idKey, undefined, typeKey)])
}

/** A key as the value of a column that refers to it. A polymorphic id may be text where the key is a number. */
export function asReference(field: Field, stored: unknown): unknown {
  const isText = field.column.type === 'string' || field.column.type === 'text'
  if (stored === null || stored === undefined) return null
  return field.fromStored(
    isText && (typeof stored === 'number' || typeof stored === 'bigint') ? String(stored) : stored,
  )
}

function toParent(
  target: ModelInfo,
  ownerField: Field,
  references: string | undefined,
  ownerType?: Link['ownerType'],
): Link {
  const named = ownerField.column.references?.column
  const field = keyField(target, references ?? (named && target.description.fieldNamed(named)?.key))
  return {
    target,
    ownerField,
    ownerType,
    keys: {
      kind: 'parent',
      targetKey: field.key,
      type: ownerType && { key: ownerType.field.key, name: ownerType.name },
    },
    reach: (query) => ({ query, field, column: new ColumnRef(query[stateOf].from.name, field.name) }),
    origin: (owner) => ({
      link: (create) =>
        tableState(target.description)
          .executor()
          .transact(async () => {
            const records = await create()
            const key = asReference(ownerField, records.at(-1)?.[stateOfRecord]().current(field))
            await (owner.values as unknown as Model).forceUpdate({
              [ownerField.key]: key,
              ...(ownerType && { [ownerType.field.key]: ownerType.name }),
            })
            return records
          }),
    }),
  }
}

function toChildren(
  owner: ModelInfo,
  target: ModelInfo,
  foreignKey: string,
  references: string | undefined,
  typeKey?: string,
): Link {
  const field = target.description.field(foreignKey)
  const named = field.column.references?.column
  const type = typeKey === undefined ? undefined : target.description.field(typeKey)
  const { morphName } = owner.description
  const link: Link = {
    target,
    ownerField: keyField(owner, references ?? (named && owner.description.fieldNamed(named)?.key)),
    keys: { kind: 'children', targetKey: field.key, type: type && { key: type.key, name: morphName } },
    reach(query) {
      const state = query[stateOf]
      const ofType = type
        ? queryWith(seal(state, compare(new ColumnRef(state.from.name, type.name), '=', morphName)))
        : query
      return { query: ofType, field, column: new ColumnRef(state.from.name, field.name) }
    },
    origin(record) {
      const key = ownerValue(record, link)
      const refuse = (): never => {
        throw invalidQuery(`This ${owner.name} has no "${link.ownerField.key}" for a new ${target.name} to refer to.`)
      }
      return key === null
        ? { link: refuse }
        : { presets: { [field.key]: asReference(field, key), ...(type && { [type.key]: morphName }) } }
    },
  }
  return link
}
