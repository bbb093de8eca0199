import type {
  Condition,
  Direction,
  KeyValue,
  List,
  Reference,
  Sql,
  Subquery,
  Total,
  ValueAt,
} from '../database/index.js'
import type { CursorOptions, CursorPage, Page, PageOptions, pageSource, SimplePage } from '../pagination/index.js'
import type { Empty } from '../support/index.js'
import type {
  AnyModel,
  Attributes,
  Changes,
  FieldsOf,
  Matching,
  NewValues,
  Remaining,
  Spec,
} from './definition/types.js'
import type { Named, Narrowed, Pick, QueryOf } from './query/types.js'
import type { Model } from './record/model.js'
import type { CheckedPath, Constrain, LeafItem, RelationName, WithLoaded } from './relations/types.js'
import type { CreateSchema, UpdateSchema } from './validation/schemas.js'

// Each method takes the class as `this`, so that it gives the subclass's records. See ModelQuery for what each does.

type Rec<Class extends AnyModel> = InstanceType<Class>
type Start<Class extends AnyModel> = QueryOf<Rec<Class>>
type Fields<Shape extends Spec> = FieldsOf<{ '~model': Shape }>

/** The calls that start from a model's class. For any other, use `query()`. */
export interface Shortcuts<Shape extends Spec> {
  find<Class extends AnyModel>(this: Class, key: KeyValue): Promise<Rec<Class> | null>
  /** @throws {ModelNotFoundError} */
  findOrFail<Class extends AnyModel>(this: Class, key: KeyValue): Promise<Rec<Class>>
  get<Class extends AnyModel>(this: Class): Promise<Rec<Class>[]>
  first<Class extends AnyModel>(this: Class): Promise<Rec<Class> | null>
  firstOrFail<Class extends AnyModel>(this: Class): Promise<Rec<Class>>
  chunk<Class extends AnyModel>(this: Class, size: number, callback: (records: Rec<Class>[]) => unknown): Promise<void>
  stream<Class extends AnyModel>(this: Class): AsyncGenerator<Rec<Class>, void, undefined>
  paginate<Class extends AnyModel>(this: Class, options?: PageOptions): Promise<Page<Rec<Class>>>
  simplePaginate<Class extends AnyModel>(this: Class, options?: PageOptions): Promise<SimplePage<Rec<Class>>>
  cursorPaginate<Class extends AnyModel>(this: Class, options?: CursorOptions): Promise<CursorPage<Rec<Class>>>

  count(): Promise<number>
  exists(): Promise<boolean>
  pluck<Name extends Reference<Fields<Shape>>>(column: Name): Promise<ValueAt<Fields<Shape>, Name>[]>
  sum<Name extends Reference<Fields<Shape>>>(column: Name): Promise<Total<ValueAt<Fields<Shape>, Name>>>
  avg(column: Reference<Fields<Shape>>): Promise<number | null>
  min<Name extends Reference<Fields<Shape>>>(column: Name): Promise<ValueAt<Fields<Shape>, Name> | null>
  max<Name extends Reference<Fields<Shape>>>(column: Name): Promise<ValueAt<Fields<Shape>, Name> | null>

  /** @throws {ValidationError} with every fault, unknown and guarded keys among them. */
  create<Class extends AnyModel>(this: Class, values: NewValues<Shape['columns']>): Promise<Rec<Class>>
  forceCreate<Class extends AnyModel>(
    this: Class,
    values: NewValues<Shape['columns'], never, never>,
  ): Promise<Rec<Class>>
  createMany<Class extends AnyModel>(this: Class, list: readonly NewValues<Shape['columns']>[]): Promise<Rec<Class>[]>
  firstOrCreate<Class extends AnyModel, Match extends Changes<Shape['columns']>>(
    this: Class,
    match: Matching<Shape['columns'], Match>,
    ...values: Remaining<Shape['columns'], Match>
  ): Promise<Rec<Class>>
  updateOrCreate<Class extends AnyModel, Match extends Changes<Shape['columns']>>(
    this: Class,
    match: Matching<Shape['columns'], Match>,
    ...values: Remaining<Shape['columns'], Match>
  ): Promise<Rec<Class>>

  where<Class extends AnyModel, Name extends Reference<Fields<Shape>>>(
    this: Class,
    ...condition: Condition<Start<Class>, Fields<Shape>, Name>
  ): Start<Class>
  whereNot<Class extends AnyModel, Name extends Reference<Fields<Shape>>>(
    this: Class,
    ...condition: Condition<Start<Class>, Fields<Shape>, Name>
  ): Start<Class>
  whereIn<Class extends AnyModel, Name extends Reference<Fields<Shape>>>(
    this: Class,
    column: Name,
    list: List<Fields<Shape>, Name>,
  ): Start<Class>
  whereNotIn<Class extends AnyModel, Name extends Reference<Fields<Shape>>>(
    this: Class,
    column: Name,
    list: List<Fields<Shape>, Name>,
  ): Start<Class>
  whereNull<Class extends AnyModel>(this: Class, column: Reference<Fields<Shape>>): Start<Class>
  whereNotNull<Class extends AnyModel>(this: Class, column: Reference<Fields<Shape>>): Start<Class>
  whereContains<Class extends AnyModel>(this: Class, column: Reference<Fields<Shape>>, text: string): Start<Class>
  whereHas<Class extends AnyModel, const Path extends string>(
    this: Class,
    path: CheckedPath<Rec<Class>, Path>,
    constrain?: Constrain<Rec<Class>, Path>,
  ): Start<Class>
  whereDoesntHave<Class extends AnyModel, const Path extends string>(
    this: Class,
    path: CheckedPath<Rec<Class>, Path>,
    constrain?: Constrain<Rec<Class>, Path>,
  ): Start<Class>
  orderBy<Class extends AnyModel>(
    this: Class,
    column: Reference<Fields<Shape>> | Sql | Subquery,
    direction?: Direction,
    options?: { nulls: 'first' | 'last' },
  ): Start<Class>
  limit<Class extends AnyModel>(this: Class, count: number): Start<Class>
  withoutGlobalScope<Class extends AnyModel>(this: Class, name: Shape['globalScopes']): Start<Class>
  withoutGlobalScopes<Class extends AnyModel>(this: Class): Start<Class>

  select<Class extends AnyModel, const Picks extends readonly Pick<{ '~model': Shape }, Empty>[]>(
    this: Class,
    ...picks: Picks
  ): QueryOf<
    Rec<Class>,
    Narrowed<Rec<Class>, Rec<Class>, Empty, Picks[number]>,
    Named<Rec<Class>, Empty, Picks[number]>
  >
  with<Class extends AnyModel, const Path extends string, Found = LeafItem<Rec<Class>, Path>>(
    this: Class,
    path: CheckedPath<Rec<Class>, Path>,
    constrain?: Constrain<Rec<Class>, Path, Found>,
  ): QueryOf<Rec<Class>, WithLoaded<Rec<Class>, Rec<Class>, Path, Found>>
  withCount<Class extends AnyModel, Name extends RelationName<Rec<Class>>>(
    this: Class,
    name: Name,
    constrain?: Constrain<Rec<Class>, Name>,
  ): QueryOf<Rec<Class>, Rec<Class> & { [Key in `${Name}Count`]: number }, { [Key in `${Name}Count`]: number }>
}

export interface ModelStatics<Shape extends Spec> extends Shortcuts<Shape> {
  new (values?: Changes<Shape['columns']>): Model<Shape> & Attributes<Shape['columns']> & Readonly<Shape['computed']>
  readonly table: Shape['table']
  /** A Zod object of what `create()` takes. Pick from it for a route or a form. */
  readonly createSchema: CreateSchema<Shape['columns']>
  /** The same, with every field optional. */
  readonly updateSchema: UpdateSchema<Shape['columns']>
  query<Class extends AnyModel>(this: Class): Start<Class>
  all<Class extends AnyModel>(this: Class): Promise<Rec<Class>[]>
  [pageSource](): unknown
}

/** What `model()` gives: a class to extend. */
export type ModelClass<Shape extends Spec> = ModelStatics<Shape> & {
  readonly [Name in keyof Shape['scopes']]: <Class extends AnyModel>(
    this: Class,
    ...parameters: Extract<Shape['scopes'][Name], unknown[]>
  ) => Start<Class>
}

export const SHORTCUTS = Object.keys({
  ...{ find: true, findOrFail: true, get: true, first: true, firstOrFail: true, chunk: true, stream: true },
  ...{ paginate: true, simplePaginate: true, cursorPaginate: true },
  ...{ count: true, exists: true, pluck: true, sum: true, avg: true, min: true, max: true },
  ...{ create: true, forceCreate: true, createMany: true, firstOrCreate: true, updateOrCreate: true },
  ...{ where: true, whereNot: true, whereIn: true, whereNotIn: true, whereNull: true, whereNotNull: true },
  ...{ whereContains: true, whereHas: true, whereDoesntHave: true, orderBy: true, limit: true },
  ...{ withoutGlobalScope: true, withoutGlobalScopes: true, select: true, with: true, withCount: true },
} satisfies Record<keyof Shortcuts<Spec>, boolean>)
