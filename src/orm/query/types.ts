import type { Aliased, Sql, ValueAt } from '../../database/index.js'
import type { Empty, Simplify } from '../../support/index.js'
import type { AnyRecord, FieldsOf, KeyOf } from '../definition/types.js'
import type { ModelQuery } from './model-query.js'

/** A query on a model, with its named scopes. `Item` is what each row becomes; `More` are names from joins and aliases. */
export type QueryOf<Rec extends AnyRecord, Item = Rec, More = Empty, Given = never> = ModelQuery<
  Rec,
  Item,
  More,
  Given
> &
  ScopeMethods<Rec['~model']['scopes']>

type ScopeMethods<Scopes> = {
  readonly [Name in keyof Scopes]: <Self>(this: Self, ...parameters: Extract<Scopes[Name], unknown[]>) => Self
}

export type Pick<Rec extends AnyRecord, More> =
  | KeyOf<Rec>
  | `${keyof (FieldsOf<Rec> & More) & string}${'' | `->${string}`} as ${string}`
  | Aliased<string, unknown, unknown>

/** The properties that named selections add. */
export type Named<Rec extends AnyRecord, More, Picks> = Simplify<{
  [Each in Picks as Each extends Aliased<infer Alias, unknown, unknown>
    ? Alias
    : Each extends `${string} as ${infer Alias}`
      ? Alias
      : never]: Each extends Aliased<string, infer Result, unknown>
    ? Result
    : Each extends `${infer Name} as ${string}`
      ? ValueAt<FieldsOf<Rec> & More, Name>
      : never
}>

/** A record with only some of its columns, and so none of its computed properties. */
export type Narrowed<Rec extends AnyRecord, Item, More, Picks> = Extend<
  [Exclude<KeyOf<Rec>, Picks>] extends [never]
    ? Item
    : Omit<Item, Exclude<KeyOf<Rec>, Picks> | keyof Rec['~model']['computed']>,
  Named<Rec, More, Picks>
>

/** `Item & Extra`, without an empty `& {}` to clutter what an editor shows. */
export type Extend<Item, Extra> = [keyof Extra] extends [never] ? Item : Item & Extra

export type JoinSource = string | Sql | Aliased<string, unknown, unknown>

/** A joined table's columns go by their names in the database, and are not typed. */
export type Joined<Source> = Record<
  `${Source extends Aliased<infer Alias, unknown, unknown> ? Alias : Source extends `${string} as ${infer Alias}` ? Alias : Source extends string ? Source : string}.${string}`,
  unknown
>
