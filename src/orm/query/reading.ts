import {
  Aliased,
  ColumnRef,
  type Expression,
  invalidQuery,
  type JoinCondition,
  not,
  Readable,
  type Result,
  resolved,
  type Selection,
  stateOf,
} from '../../database/index.js'
import { type Awaitable, CorvelError, listOf } from '../../support/index.js'
import type { Description } from '../definition/description.js'
import type { Field } from '../definition/field.js'
import type { AnyRecord, FieldsOf } from '../definition/types.js'
import { ModelNotFoundError } from '../errors.js'
import { countOf, existsTest } from '../relations/correlated.js'
import { hydrateWithRelations, withEagerLoad, withKeysForRelations } from '../relations/eager.js'
import type { CheckedPath, Constrain, LeafItem, RelationName, WithLoaded } from '../relations/types.js'
import { withGlobalScopes } from './scopes.js'
import { type Constraint, type ModelState, selected } from './state.js'
import type { Extend, Joined, JoinSource, Named, Narrowed, Pick, QueryOf } from './types.js'

/** The half of a model's query that reads. */
export abstract class ModelReading<Rec extends AnyRecord, Item, More, Given> extends Readable<
  FieldsOf<Rec> & More,
  Item,
  ModelState
> {
  #resolved: ModelState | undefined

  /** Chooses the columns. The others are absent from the records, and from their type. */
  select<const Picks extends readonly Pick<Rec, More>[]>(
    ...picks: Picks
  ): QueryOf<Rec, Narrowed<Rec, Item, More, Picks[number]>, More & Named<Rec, More, Picks[number]>, Given> {
    const added = this[stateOf].columns.filter(({ alias }) => alias !== undefined)
    return this.#retyped(this.derive({ columns: [...picks.map((pick) => this.selection(pick)), ...added] }))
  }

  /** Adds named fragments or subqueries, which become properties of the records. */
  addSelect<const Picks extends readonly Pick<Rec, More>[]>(
    ...picks: Picks
  ): QueryOf<Rec, Extend<Item, Named<Rec, More, Picks[number]>>, More & Named<Rec, More, Picks[number]>, Given> {
    return this.#retyped(this.#adding(picks.map((pick) => this.selection(pick))))
  }

  join<const Source extends JoinSource>(
    source: Source,
    ...condition: JoinCondition<FieldsOf<Rec> & More & Joined<Source>>
  ): QueryOf<Rec, Item, More & Joined<Source>, Given> {
    return this.#retyped(this.addJoin('inner', source, condition))
  }

  leftJoin<const Source extends JoinSource>(
    source: Source,
    ...condition: JoinCondition<FieldsOf<Rec> & More & Joined<Source>>
  ): QueryOf<Rec, Item, More & Joined<Source>, Given> {
    return this.#retyped(this.addJoin('left', source, condition))
  }

  rightJoin<const Source extends JoinSource>(
    source: Source,
    ...condition: JoinCondition<FieldsOf<Rec> & More & Joined<Source>>
  ): QueryOf<Rec, Item, More & Joined<Source>, Given> {
    return this.#retyped(this.addJoin('right', source, condition))
  }

  crossJoin<const Source extends JoinSource>(source: Source): QueryOf<Rec, Item, More & Joined<Source>, Given> {
    return this.#retyped(this.addJoin('cross', source, []))
  }

  /**
   * Loads a relation with the records, in one more query. A limit in the callback counts for each record.
   *
   * @example
   * User.with('team').with('articles.comments', (q) => q.orderBy('id', 'desc').limit(5))
   */
  with<const Path extends string, Found = LeafItem<Rec, Path>>(
    path: CheckedPath<Rec, Path>,
    constrain?: Constrain<Rec, Path, Found>,
  ): QueryOf<Rec, WithLoaded<Rec, Item, Path, Found>, More, Given> {
    return this.#retyped(this.withState(withEagerLoad(this[stateOf], path, constrain as Constraint | undefined)))
  }

  /** Adds `<relation>Count` to each record. The query can sort and filter by it. */
  withCount<Name extends RelationName<Rec>>(
    name: Name,
    constrain?: Constrain<Rec, Name>,
  ): QueryOf<Rec, Item & { [Key in `${Name}Count`]: number }, More & { [Key in `${Name}Count`]: number }, Given> {
    const expression = countOf(this[stateOf], name, constrain as Constraint | undefined)
    return this.#retyped(this.#adding([{ expression, alias: `${name}Count` }]))
  }

  /** Keeps the records that have a related one, or one that meets the callback's conditions. */
  whereHas<const Path extends string>(path: CheckedPath<Rec, Path>, constrain?: Constrain<Rec, Path>): this {
    return this.addTest('and', this.#has(path, constrain))
  }

  orWhereHas<const Path extends string>(path: CheckedPath<Rec, Path>, constrain?: Constrain<Rec, Path>): this {
    return this.addTest('or', this.#has(path, constrain))
  }

  whereDoesntHave<const Path extends string>(path: CheckedPath<Rec, Path>, constrain?: Constrain<Rec, Path>): this {
    return this.addTest('and', not(this.#has(path, constrain)))
  }

  orWhereDoesntHave<const Path extends string>(path: CheckedPath<Rec, Path>, constrain?: Constrain<Rec, Path>): this {
    return this.addTest('or', not(this.#has(path, constrain)))
  }

  /** Lifts one global scope, for this query alone. */
  withoutGlobalScope(name: Rec['~model']['globalScopes']): this {
    const { model, lifted } = this[stateOf]
    const { globalScopes } = model.description
    if (!globalScopes.has(name)) {
      throw new CorvelError(
        'E_UNKNOWN_SCOPE',
        `${model.name} has no global scope "${name}". It has ${listOf(globalScopes.keys(), 'and') || 'none'}.`,
      )
    }
    return lifted === 'all' ? this : this.withState(this[stateOf].with({ lifted: [...lifted, name] }))
  }

  /** Lifts every global scope, soft deletes too, for this query alone. */
  withoutGlobalScopes(): this {
    return this.withState(this[stateOf].with({ lifted: 'all' }))
  }

  override [resolved](): ModelState {
    if (this.#resolved) return this.#resolved
    const scoped = withGlobalScopes(this[stateOf])
    const state = withKeysForRelations(scoped.with({ columns: selected(scoped) }))
    // A global scope may read the request or the clock, so it is run again each time.
    if (scoped === this[stateOf]) this.#resolved = state
    return state
  }

  protected hydrate(result: Result): Awaitable<Item[]> {
    return hydrateWithRelations(this[stateOf], result) as Awaitable<Item[]>
  }

  protected override columnNamed(name: string): ColumnRef {
    const { model, from } = this[stateOf]
    const exact = model.description.fields.get(name)
    if (exact) return new ColumnRef(from.name, exact.name)

    const column = ColumnRef.parse(name)
    const [qualifier, description] = this.#ownerOf(column)
    const field = description?.fields.get(column.name)
    if (field) return new ColumnRef(qualifier, field.name, column.path)
    if (column.table !== undefined && (!description || description.fieldNamed(column.name)))
      return new ColumnRef(qualifier, column.name, column.path)
    throw new CorvelError(
      'E_UNKNOWN_COLUMN',
      `${model.name} has no column "${name}". It has ${listOf(model.description.fields.keys(), 'and')}.`,
    )
  }

  /** SQL's `where` does not know the names from `select`, so each is replaced by what it names. */
  protected override subject(column: unknown): Expression {
    const named = this[stateOf].columns.find(({ alias }) => alias !== undefined && alias === column)?.expression
    return named ? { write: (writer) => `(${named.write(writer)})` } : super.subject(column)
  }

  protected override selection(pick: unknown): Selection {
    const selection = super.selection(pick)
    if (selection.alias !== undefined && selection.alias in this[stateOf].model.Class.prototype) {
      throw invalidQuery(`A record already has a member "${selection.alias}". Select it under another name.`)
    }
    return pick instanceof Aliased || typeof pick !== 'string' || !this[stateOf].model.description.fields.has(pick)
      ? selection
      : { expression: this.columnNamed(pick) }
  }

  protected override valueFor(column: string, value: unknown): unknown {
    const field = this.#fieldNamed(column)
    return field ? field.toStored(value) : value
  }

  protected override castFor(column: unknown): (value: unknown) => unknown {
    const field = typeof column === 'string' ? this.#fieldNamed(column) : undefined
    if (!field) return (value) => value
    // The value has been decoded as the engine reported it. JSON must not be parsed a second time.
    const decode = field.decoderFor({ type: field.column.type === 'json' ? 'json' : 'other', decode: undefined })
    return (value) => (value === null ? null : field.fromStored(decode(value)))
  }

  protected override notFound(): never {
    throw new ModelNotFoundError(this[stateOf].model.name)
  }

  #fieldNamed(name: string): Field | undefined {
    const exact = this[stateOf].model.description.fields.get(name)
    if (exact) return exact
    const column = ColumnRef.parse(name)
    return column.path ? undefined : this.#ownerOf(column)[1]?.fields.get(column.name)
  }

  #ownerOf({ table }: ColumnRef): [qualifier: string, description: Description | undefined] {
    const { model, from, others } = this[stateOf]
    const isOwn = table === undefined || table === from.name || table === from.table
    return isOwn ? [from.name, model.description] : [table, others.get(table)]
  }

  #adding(selections: readonly Selection[]): this {
    const kept = selected(this[stateOf]).filter(
      ({ alias }) => alias === undefined || !selections.some((other) => other.alias === alias),
    )
    return this.derive({ columns: [...kept, ...selections] })
  }

  #has(path: string, constrain: unknown): Expression {
    return existsTest(this[stateOf], path, constrain as Constraint | undefined)
  }

  /** The one seam between a query's state, which is untyped, and the types that its methods promise. */
  #retyped<Next>(query: this): Next {
    return query as unknown as Next
  }
}
