import { randomInt } from 'node:crypto'
import { executorOf, type Row, stateOf } from '../../database/index.js'
import { CorvelError, listOf } from '../../support/index.js'
import { databaseFor } from '../connection.js'
import type { Field } from '../definition/field.js'
import { infoOf, type ModelInfo } from '../definition/registry.js'
import type { AnyModel, AnyRecord, Changes, ColumnsOf } from '../definition/types.js'
import { createThrough, newRecords } from '../query/creating.js'
import { type ModelState, queryOn } from '../query/state.js'
import { isRandomKey } from '../record/defaults.js'
import type { Model } from '../record/model.js'
import { stateOfRecord } from '../record/state.js'
import { asReference } from '../relations/direct.js'
import { relatedQuery } from '../relations/related.js'
import type { LeafItem, RelationName } from '../relations/types.js'
import type { Random } from './random.js'
import { currentSupply, newSupply, type Supply } from './seed.js'

export interface FactoryContext {
  /** Counts from 1, for values that must differ. */
  readonly index: number
  readonly random: Random
}

/** Guarded columns can be set. A foreign key can be another factory, which then creates the parent. */
type Values<Rec extends AnyRecord> = {
  [Key in keyof Changes<ColumnsOf<Rec>, never>]: Changes<ColumnsOf<Rec>, never>[Key] | { readonly '~makes': AnyRecord }
}

type Recipe<Rec extends AnyRecord> = Values<Rec> | ((context: FactoryContext) => Values<Rec>)

type AnyRecipe = Row | ((context: FactoryContext) => Row)

interface Plan {
  readonly model: ModelInfo
  readonly states: Readonly<Record<string, AnyRecipe>>
  /** Later ones win. The first is the factory's own definition. */
  readonly recipes: readonly AnyRecipe[]
  readonly children: readonly {
    readonly relation: string
    readonly factory: Factory<AnyRecord, string>
    readonly count: number
  }[]
  /** Drawn from outside `seed()`. */
  readonly supply: Supply
}

/** Makes valid records for tests and seeders. It is immutable. */
export class Factory<Rec extends AnyRecord, State extends string = never> {
  /** Carries the record's type. It has no value at run time. */
  declare readonly '~makes': Rec
  readonly #plan: Plan

  constructor(plan: Plan) {
    this.#plan = plan
  }

  /** Applies one of the named states. */
  state(name: State): Factory<Rec, State> {
    const { states, model } = this.#plan
    if (Object.hasOwn(states, name)) return this.with(states[name] as Recipe<Rec>)
    throw new CorvelError(
      'E_INVALID_FACTORY',
      `The factory of ${model.name} has no state "${name}". It has ${listOf(Object.keys(states), 'and') || 'none'}.`,
    )
  }

  with(recipe: Recipe<Rec>): Factory<Rec, State> {
    return new Factory({ ...this.#plan, recipes: [...this.#plan.recipes, recipe as AnyRecipe] })
  }

  /** Creates `count` related records for each record. */
  has<Name extends RelationName<Rec>>(
    relation: Name,
    factory: { readonly '~makes': Omit<LeafItem<Rec, Name>, 'pivot'> },
    count = 1,
  ): Factory<Rec, State> {
    return new Factory({
      ...this.#plan,
      children: [
        ...this.#plan.children,
        { relation, factory: factory as unknown as Factory<AnyRecord, string>, count },
      ],
    })
  }

  /** A record that is not saved. A foreign key that is a factory is left unset. */
  make(recipe: Recipe<Rec> = {} as Values<Rec>): Rec {
    const values = Object.entries(this.with(recipe).#draw()).filter(([, value]) => !(value instanceof Factory))
    return newRecords(queryOn(this.#plan.model)[stateOf], [Object.fromEntries(values)], {
      force: true,
    })[0] as unknown as Rec
  }

  async create(recipe?: Recipe<Rec>): Promise<Rec> {
    return (await this.createMany(1, recipe))[0] as Rec
  }

  /** Creates the records, with their parents and children, all or none. */
  async createMany(count: number, recipe: Recipe<Rec> = {} as Values<Rec>): Promise<Rec[]> {
    const { model } = this.#plan
    const create = (): Promise<Model[]> => this.with(recipe).#create(queryOn(model)[stateOf], count)
    return (await databaseFor(model.description.connection)[executorOf].transact(create)) as unknown as Rec[]
  }

  async #create(query: ModelState, count: number): Promise<Model[]> {
    if (!Number.isInteger(count) || count < 0)
      throw new CorvelError('E_INVALID_FACTORY', 'A count is a whole number, 0 or more.')
    const list = Array.from({ length: count }, () => ({ ...this.#draw(), ...query.origin?.presets }))
    for (const values of list) {
      for (const [key, value] of Object.entries(values))
        if (value instanceof Factory) values[key] = await value.#createParent(this.#plan.model.description.field(key))
    }
    const records = await createThrough(query, list, { isList: count > 1, force: true })
    for (const record of records) {
      for (const { relation, factory, count } of this.#plan.children)
        await factory.#create(relatedQuery(record[stateOfRecord](), relation)[stateOf], count)
    }
    return records
  }

  /** Gives the value that a foreign key refers to it by. */
  async #createParent(reference: Field): Promise<unknown> {
    const parent = (await this.create()) as unknown as Model
    const field = this.#plan.model.description.fieldNamed(reference.column.references?.column ?? '')
    return asReference(reference, field ? parent[stateOfRecord]().current(field) : parent.getKey())
  }

  #draw(): Row {
    const { model, recipes, states } = this.#plan
    const { random, counts } = currentSupply.get() ?? this.#plan.supply
    const index = (counts.get(states) ?? 0) + 1
    counts.set(states, index)
    const keys = model.description.primaryKey.filter((field) => isRandomKey(model.description, field))
    const drawn = recipes.map((recipe) => (typeof recipe === 'function' ? recipe({ index, random }) : recipe))
    return Object.assign(Object.fromEntries(keys.map(({ key }) => [key, random.uuid()])), ...drawn)
  }
}

/**
 * @example
 * const users = factory(User, ({ index }) => ({ email: `user${index}@example.com`, teamId: teams }), {
 *   banned: { status: 'banned' },
 * })
 * await users.state('banned').createMany(3)
 */
export function factory<Class extends AnyModel, State extends string = never>(
  model: Class,
  definition: Recipe<InstanceType<NoInfer<Class>>>,
  states?: Readonly<Record<State, Recipe<InstanceType<NoInfer<Class>>>>>,
): Factory<InstanceType<Class>, State> {
  const plan = { states: { ...states } as Plan['states'], recipes: [definition as AnyRecipe], children: [] }
  return new Factory({ ...plan, model: infoOf(model), supply: newSupply(randomInt(2 ** 31)) })
}
