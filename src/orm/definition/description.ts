import { type Columns, definitionOf, type TableShape } from '../../database/index.js'
import { kindOf, listOf } from '../../support/index.js'
import type { AnyDatabase } from '../connection.js'
import { invalidModel } from '../errors.js'
import { optimisticLocking, softDeletes, timestamps } from './built-in-traits.js'
import { Field } from './field.js'
import { type AnyBehaviour, HOOKS, type HookEvent, type HookName, type ModelSettings } from './options.js'
import { ModelTrait } from './trait.js'

export type AnyOptions = AnyBehaviour & ModelSettings<readonly ModelTrait[], boolean, boolean, boolean>

type Callback = (...parameters: unknown[]) => unknown
type Part = { readonly name: string; readonly columns: Columns; readonly behaviour: AnyBehaviour }

const OPTIONS: Record<keyof AnyOptions, true> = {
  traits: true,
  timestamps: true,
  softDeletes: true,
  optimisticLocking: true,
  connection: true,
  morphName: true,
  scopes: true,
  globalScopes: true,
  computed: true,
  hooks: true,
  validate: true,
  stamp: true,
  unique: true,
  indexes: true,
  trashColumn: true,
  versionColumn: true,
}

/** The arguments of `model()`, checked, and merged with what its traits bring. */
export class Description {
  readonly table: string
  readonly connection: string | AnyDatabase | undefined
  readonly morphName: string
  readonly fields: ReadonlyMap<string, Field>
  /** The same fields, in their order. */
  readonly fieldList: readonly Field[]
  readonly primaryKey: readonly Field[]
  readonly shape: TableShape
  readonly scopes: ReadonlyMap<string, Callback>
  readonly globalScopes: ReadonlyMap<string, Callback>
  readonly computed: ReadonlyMap<string, Callback>
  readonly hooks: ReadonlyMap<HookName, readonly ((record: object, event: HookEvent) => unknown)[]>
  readonly rules: readonly Callback[]
  readonly stamps: readonly Callback[]
  /** Every set of columns that must be unique, apart from the primary key. */
  readonly uniques: readonly (readonly Field[])[]
  readonly indexes: readonly (readonly Field[])[]
  readonly trash: Field | undefined
  readonly version: Field | undefined
  readonly #byName: ReadonlyMap<string, Field>

  constructor(table: string, columns: Columns, options: AnyOptions) {
    if (typeof table !== 'string' || table === '')
      throw invalidModel('?', `needs a table's name, not ${kindOf(table)}.`)
    this.table = table
    this.connection = options.connection
    this.morphName = options.morphName ?? table
    const traits = this.#traitsIn(options)
    const own: Part = { name: 'the model', columns, behaviour: options }
    const behaviours = [...traits, own].map(({ behaviour }) => behaviour)

    const merged = this.#merge(own, traits, 'column', (part) => part.columns)
    const fields = Array.from(merged, ([key, column]) => new Field(key, definitionOf(key, column)))
    this.fields = new Map(fields.map((field) => [field.key, field]))
    this.fieldList = fields
    this.#byName = new Map(fields.map((field) => [field.name, field]))
    this.primaryKey = fields.filter(({ column }) => column.primary)
    this.shape = {
      primaryKey: this.primaryKey.map(({ name }) => name),
      generatedKey: this.primaryKey.find(({ column }) => column.autoIncrement)?.name,
      columns: new Map(fields.map(({ name, column }) => [name, column])),
    }

    this.scopes = this.#merge(own, traits, 'scope', ({ behaviour }) => behaviour.scopes) as Map<string, Callback>
    this.globalScopes = this.#merge(own, traits, 'global scope', ({ behaviour }) => behaviour.globalScopes) as Map<
      string,
      Callback
    >
    this.computed = this.#merge(own, traits, 'computed property', ({ behaviour }) => behaviour.computed) as Map<
      string,
      Callback
    >
    const hooks = HOOKS.map(
      (name) => [name, behaviours.flatMap(({ hooks }) => hooks?.[name] ?? []) as Callback[]] as const,
    )
    this.hooks = new Map(hooks.filter(([, list]) => list.length > 0))
    this.rules = behaviours.flatMap(({ validate }) => validate ?? []) as Callback[]
    this.stamps = behaviours.flatMap(({ stamp }) => stamp ?? []) as Callback[]

    const lists = (name: 'unique' | 'indexes'): Field[][] =>
      behaviours
        .flatMap((behaviour) => behaviour[name] ?? [])
        .map((keys) => [keys].flat().map((key) => this.field(key)))
    const alone = (has: (field: Field) => boolean | undefined): Field[][] => fields.filter(has).map((field) => [field])
    this.uniques = [...alone(({ column }) => column.unique), ...lists('unique')]
    this.indexes = [...alone(({ column }) => column.index && !column.unique), ...lists('indexes')]
    const named = (name: 'trashColumn' | 'versionColumn'): Field | undefined => {
      const key = behaviours.findLast((behaviour) => behaviour[name] !== undefined)?.[name]
      return key === undefined ? undefined : this.field(key)
    }
    this.trash = named('trashColumn')
    this.version = named('versionColumn')
    this.#check(traits, behaviours)
  }

  field(key: string): Field {
    const field = this.fields.get(key)
    if (field) return field
    throw invalidModel(this.table, `has no column "${key}". It has ${listOf(this.fields.keys(), 'and')}.`)
  }

  /** The field of a column in the database. SQLite reports a name in the table's own case, whatever the query wrote. */
  fieldNamed(name: string): Field | undefined {
    return this.#byName.get(name) ?? this.fieldList.find((field) => field.name.toLowerCase() === name.toLowerCase())
  }

  #traitsIn(options: AnyOptions): ModelTrait[] {
    const unknown = Object.keys(options).find((key) => !Object.hasOwn(OPTIONS, key))
    if (unknown)
      throw invalidModel(this.table, `has an unknown option, "${unknown}". Use ${listOf(Object.keys(OPTIONS), 'or')}.`)
    const builtIn = [
      options.timestamps && timestamps,
      options.softDeletes && softDeletes,
      options.optimisticLocking && optimisticLocking,
    ]
    const traits = [...new Set([...(options.traits ?? []), ...builtIn.filter((trait) => typeof trait === 'object')])]
    if (traits.every((trait) => trait instanceof ModelTrait)) return traits
    throw invalidModel(this.table, 'has a trait that was not made by modelTrait().')
  }

  /** The model's own member wins over a trait's. Two traits may not bring the same one. */
  #merge(
    own: Part,
    traits: readonly Part[],
    kind: string,
    membersOf: (part: Part) => object | undefined,
  ): Map<string, unknown> {
    const members = new Map<string, unknown>(Object.entries(membersOf(own) ?? {}))
    const bringers = new Map<string, string>()
    for (const trait of traits) {
      for (const [key, member] of Object.entries(membersOf(trait) ?? {})) {
        const rival = bringers.get(key)
        if (rival)
          throw invalidModel(
            this.table,
            `gets the ${kind} "${key}" from both ${rival} and ${trait.name}. Define it in the model.`,
          )
        if (members.has(key)) continue
        members.set(key, member)
        bringers.set(key, trait.name)
      }
    }
    return members
  }

  #check(traits: readonly Part[], behaviours: readonly AnyBehaviour[]): void {
    const fields = this.fieldList
    if (fields.length === 0) throw invalidModel(this.table, 'has no columns.')
    const twin = fields.find((field) => this.#byName.get(field.name) !== field)
    if (twin) throw invalidModel(this.table, `has two properties for the column "${twin.name}".`)
    const hook = behaviours
      .flatMap(({ hooks = {} }) => Object.keys(hooks))
      .find((name) => !HOOKS.includes(name as HookName))
    if (hook) throw invalidModel(this.table, `has an unknown hook, "${hook}". Use ${listOf(HOOKS, 'or')}.`)
    for (const { name, behaviour } of traits) {
      for (const [key, column] of Object.entries((behaviour as { needs?: Columns }).needs ?? {})) {
        const { type } = column.definition
        if (this.fields.get(key)?.column.type !== type)
          throw invalidModel(this.table, `needs a ${type} column "${key}" for ${name}.`)
      }
    }
  }
}
