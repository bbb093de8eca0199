import type { Columns } from '../database/index.js'
import { pageSource } from '../pagination/index.js'
import type { Empty, Intersection, Simplify } from '../support/index.js'
import type { optimisticLocking, softDeletes, timestamps } from './definition/built-in-traits.js'
import { type AnyOptions, Description } from './definition/description.js'
import type { Behaviour, ModelSettings } from './definition/options.js'
import { type Described, described, infoOf } from './definition/registry.js'
import type { ModelTrait, ScopeArguments } from './definition/trait.js'
import { invalidModel } from './errors.js'
import { ModelQuery } from './query/model-query.js'
import { applyScope } from './query/scopes.js'
import { type AnyQuery, type QueryClass, queryOn } from './query/state.js'
import { Model } from './record/model.js'
import { stateOfRecord } from './record/state.js'
import { type ModelClass, SHORTCUTS } from './statics.js'
import { modelSchema } from './validation/schemas.js'

type Brought<Traits extends readonly ModelTrait[], Timestamps, SoftDeletes, Locking> = (
  | Traits[number]
  | (Timestamps extends true ? typeof timestamps : never)
  | (SoftDeletes extends true ? typeof softDeletes : never)
  | (Locking extends true ? typeof optimisticLocking : never)
)['~brings']

/** The model's own members, and those of its traits that it does not replace. */
type Merged<Own, FromTraits> = [FromTraits] extends [never]
  ? Own
  : Simplify<Own & Omit<Intersection<FromTraits>, keyof Own>>

type AllColumns<Own, Brings extends ModelTrait['~brings']> = Extract<Merged<Own, Brings['columns']>, Columns>

/**
 * Describes a table once: its records' types, casts and validation, and its schema. Extend what it gives.
 * A property `teamId` is the column `team_id`, unless `.from()` names another.
 *
 * @example
 * class Tag extends model('tags', { id: column.id(), name: column.string().unique() }, { timestamps: true }) {}
 */
export function model<
  Table extends string,
  Own extends Columns,
  const Traits extends readonly ModelTrait[] = [],
  Timestamps extends boolean = false,
  SoftDeletes extends boolean = false,
  Locking extends boolean = false,
  Scopes = Empty,
  GlobalScopes extends string = never,
  Computed = Empty,
>(
  table: Table,
  columns: Own,
  options?: ModelSettings<Traits, Timestamps, SoftDeletes, Locking> &
    Behaviour<
      NoInfer<AllColumns<Own, Brought<Traits, Timestamps, SoftDeletes, Locking>>>,
      Scopes,
      GlobalScopes,
      Computed
    >,
): ModelClass<{
  table: Table
  columns: AllColumns<Own, Brought<Traits, Timestamps, SoftDeletes, Locking>>
  scopes: object & Merged<ScopeArguments<Scopes>, Brought<Traits, Timestamps, SoftDeletes, Locking>['scopes']>
  globalScopes: GlobalScopes | Brought<Traits, Timestamps, SoftDeletes, Locking>['globalScopes']
  computed: object & Merged<Computed, Brought<Traits, Timestamps, SoftDeletes, Locking>['computed']>
}>
export function model(table: string, columns: Columns, options: object = {}): unknown {
  const description = new Description(table, columns, options as AnyOptions)
  const Class = class extends Model {}
  Object.defineProperty(Class, 'name', { value: table })
  defineProperties(Class.prototype, description)
  defineStatics(Class, { description, Query: queryClass(description) })
  return Class
}

function defineProperties(prototype: Model, { table, fields, computed }: Description): void {
  for (const key of [...fields.keys(), ...computed.keys()]) {
    // A record with a `then` would be taken for a promise.
    if (key in Model.prototype || key === 'then' || (fields.has(key) && computed.has(key))) {
      throw invalidModel(
        table,
        `cannot have a property "${key}": records use that name. Choose another, with .from('${key}') for the column.`,
      )
    }
  }
  for (const [key, compute] of computed) {
    Object.defineProperty(prototype, key, {
      get(this: Model): unknown {
        return compute(this)
      },
    })
  }
  for (const { key } of [...fields.values()].filter(({ column }) => column.hidden)) {
    Object.defineProperty(prototype, key, {
      get(this: Model): unknown {
        return this[stateOfRecord]().secrets?.[key]
      },
      set(this: Model, value: unknown): void {
        const state = this[stateOfRecord]()
        state.secrets ??= {}
        state.secrets[key] = value
      },
    })
  }
}

function queryClass({ table, scopes }: Description): QueryClass {
  if (scopes.size === 0) return ModelQuery
  const Query = class extends ModelQuery<Model> {}
  for (const [name, scope] of scopes) {
    if (name in ModelQuery.prototype || name in Model || ['query', 'all', 'table'].includes(name)) {
      throw invalidModel(table, `cannot have a scope "${name}": that name is taken. Choose another.`)
    }
    defineMethod(Query.prototype, name, function (this: AnyQuery, ...parameters) {
      return applyScope(this, name, (query) => scope(query, ...parameters))
    })
  }
  return Query
}

function defineStatics(Class: object, own: Described): void {
  const { description } = own
  const forward = (name: PropertyKey, method: PropertyKey): void =>
    defineMethod(Class, name, function (this: unknown, ...parameters) {
      const query = queryOn(infoOf(this))
      return Reflect.get(query, method).apply(query, parameters)
    })
  for (const name of [...SHORTCUTS, ...description.scopes.keys(), pageSource]) forward(name, name)
  forward('all', 'get')
  defineMethod(Class, 'query', function (this: unknown) {
    return queryOn(infoOf(this))
  })
  Object.defineProperties(Class, {
    [described]: { value: own },
    table: { value: description.table },
    createSchema: { get: () => modelSchema(description, 'create') },
    updateSchema: { get: () => modelSchema(description, 'update') },
  })
}

function defineMethod(
  owner: object,
  name: PropertyKey,
  value: (this: never, ...parameters: unknown[]) => unknown,
): void {
  Object.defineProperty(owner, name, { value, writable: true, configurable: true })
}
