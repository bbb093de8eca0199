import type { Empty } from '../../support/index.js'
import type { AnyRecord, Attributes, ColumnsOf, FieldsOf } from '../definition/types.js'
import type { QueryOf } from '../query/types.js'
import type { PivotActions } from './pivot.js'
import type { Relation, RelationTypes } from './relation.js'

/** What `relations()` may return. The keys that a relation names on its owner are checked here. */
export type Relations<Keys> = Readonly<Record<string, Relation<{ readonly ownerKeys: Keys }>>>

type Declared<Rec> = Rec extends { relations(): infer Found } ? Found : never

/** A scope is written before its model's relations, so there any name will do. */
export type RelationName<Rec extends AnyRecord> = string extends keyof Declared<Rec>
  ? string extends Rec['~model']['table']
    ? string
    : never
  : keyof Declared<Rec> & string

type TypesOf<Rec, Name> =
  Declared<Rec>[Name & keyof Declared<Rec>] extends Relation<infer Types extends RelationTypes> ? Types : RelationTypes

type Related<Rec, Name> = TypesOf<Rec, Name>['related']

type ValidPath<Rec extends AnyRecord, Path> = Path extends `${infer Head extends RelationName<Rec>}.${infer Rest}`
  ? `${Head}.${ValidPath<Related<Rec, Head>, Rest>}`
  : RelationName<Rec>

/** `'albums'` or `'albums.tracks'`. A wrong one is reported as not being any of the right ones. */
export type CheckedPath<Rec extends AnyRecord, Path extends string> =
  Path extends ValidPath<Rec, Path> ? Path : ValidPath<Rec, Path>

type LeafTypes<Rec, Path> = Path extends `${infer Head}.${infer Rest}`
  ? LeafTypes<Related<Rec, Head>, Rest>
  : TypesOf<Rec, Path>

type ItemOf<Types extends RelationTypes> = Types extends { carriesPivot: true; pivot: { record: infer Pivot } }
  ? Types['related'] & { pivot: Pivot }
  : Types['related']

type PivotFields<Types> = Types extends { pivot: { record: infer Pivot extends AnyRecord } }
  ? { [Name in keyof FieldsOf<Pivot, 'pivot'> & `pivot.${string}`]: FieldsOf<Pivot, 'pivot'>[Name] }
  : Empty

type QueryThrough<Types extends RelationTypes> = QueryOf<
  Types['related'],
  ItemOf<Types>,
  PivotFields<Types>,
  Types extends { given: infer Keys } ? Keys : never
>

/** The record at the end of a path. */
export type LeafItem<Rec, Path> = ItemOf<LeafTypes<Rec, Path>>

/** A callback that narrows the query at the end of a path. `Found` is what its rows then become. */
export type Constrain<Rec, Path, Found = unknown> = (query: QueryThrough<LeafTypes<Rec, Path>>) => {
  readonly '~row'?: Found
  toSql: unknown
}

type Held<Rec extends AnyRecord, Types extends RelationTypes, Found> = Types['count'] extends 'many'
  ? Found[]
  : Types['count'] extends 'optional'
    ? Found | null
    : [
          | Types['related']['~model']['globalScopes']
          | Extract<Attributes<ColumnsOf<Rec>>[Types['ownerKeys'] & keyof ColumnsOf<Rec>], null>,
        ] extends [never]
      ? Found
      : Found | null

type Element<Value> = Value extends readonly (infer Item)[] ? Item : NonNullable<Value>

/** `Item`, with a path loaded. A relation that was loaded before comes first, so that its fuller type wins. */
export type WithLoaded<
  Rec extends AnyRecord,
  Item,
  Path extends string,
  Found,
> = Path extends `${infer Head}.${infer Rest}`
  ? Head extends keyof Item
    ? {
        [Name in Head]: Held<Rec, TypesOf<Rec, Head>, WithLoaded<Related<Rec, Head>, Element<Item[Head]>, Rest, Found>>
      } & Item
    : Item & {
        [Name in Head]: Held<Rec, TypesOf<Rec, Head>, WithLoaded<Related<Rec, Head>, LeafItem<Rec, Head>, Rest, Found>>
      }
  : Item & { [Name in Path]: Held<Rec, TypesOf<Rec, Path>, Found> }

export type RelatedQuery<Rec, Name> = QueryThrough<TypesOf<Rec, Name>> &
  (TypesOf<Rec, Name> extends { pivot: { record: infer Pivot extends AnyRecord; given: infer Given } }
    ? PivotActions<Related<Rec, Name>, Pivot, Given>
    : unknown)
