import type { Simplify } from '../../support/index.js'
import type { Aliased, Sql, Subquery } from '../sql/sql.js'
import type { Row } from '../values/value.js'
import type { Operator } from './predicates.js'

// `Fields` maps every name that a query can use, bare or qualified, to the type of its value.

/** A database whose tables are not known to the compiler. */
export type AnyTables = Record<string, Row>

export type FieldName<Fields> = keyof Fields & string

/** A column, or a path into a JSON column. */
export type Reference<Fields> = FieldName<Fields> | `${FieldName<Fields>}->${string}`

/** What a column can be compared with. */
export type Comparand<Fields, Name> = Widen<ValueAt<Fields, Name>> | null | Sql | Subquery

export type ValueAt<Fields, Name> = Name extends keyof Fields ? Fields[Name] : unknown

/** A decimal column's type: a string, which a query also lets you give as a number. */
export type Decimal = string & { readonly '~decimal'?: never }

/** A number is a fair thing to give for a decimal or a bigint. */
export type Widen<Value> = Value extends bigint
  ? bigint | number
  : '~decimal' extends keyof Value
    ? Value extends string
      ? string | number
      : Value
    : Value

/** The ways to state one condition. */
export type Condition<Self, Fields, Name> =
  | [group: (query: Self) => Self]
  | [fragment: Sql]
  | [values: { readonly [Key in FieldName<Fields>]?: Comparand<Fields, Key> }]
  | [column: Name | Sql | Subquery, value: Comparand<Fields, Name>]
  | [column: Name | Sql | Subquery, operator: Exclude<Operator, `${string}like`>, value: Comparand<Fields, Name>]
  | [column: Name | Sql | Subquery, operator: 'like' | 'not like', pattern: string | Sql]

export type List<Fields, Name> = Iterable<Widen<ValueAt<Fields, Name>> | null> | Sql | Subquery

export type Range<Fields, Name> = readonly [low: Comparand<Fields, Name>, high: Comparand<Fields, Name>]

/** The right-hand column may belong to an outer query, so any qualified name will do. */
export type ColumnPair<Fields> =
  | [left: Reference<Fields> | Sql, right: Reference<Fields> | `${string}.${string}` | Sql]
  | [left: Reference<Fields> | Sql, operator: Operator, right: Reference<Fields> | `${string}.${string}` | Sql]

export type Selectable<Fields> =
  | Reference<Fields>
  | `${Reference<Fields>} as ${string}`
  | '*'
  | `${string}.*`
  | Sql
  | Aliased<string, unknown, unknown>

/** The row that a list of selections gives. */
export type Selected<Fields, Base, Picks extends readonly unknown[]> = Simplify<
  { [Pick in Picks[number] as OutputName<Pick>]: OutputValue<Fields, Pick> } & Unnamed<Fields, Base, Picks[number]>
>

type OutputName<Pick> =
  Pick extends Aliased<infer Alias, unknown, unknown>
    ? Alias
    : Pick extends `${string} as ${infer Alias}`
      ? Alias
      : Pick extends `${string}*`
        ? never
        : Pick extends `${string}->${infer Path}`
          ? OutputName<`.${LastKey<Path>}`>
          : Pick extends `${string}.${infer Name}`
            ? Name
            : Extract<Pick, string>

type LastKey<Path extends string> = Path extends `${string}->${infer Rest}` ? LastKey<Rest> : Path

type OutputValue<Fields, Pick> =
  Pick extends Aliased<string, infer Result, unknown>
    ? Result
    : ValueAt<Fields, Pick extends `${infer Name} as ${string}` ? Name : Pick>

/** The columns that stars and nameless fragments add. */
type Unnamed<Fields, Base, Pick> = ('*' extends Pick ? Base : unknown) &
  ([Extract<Pick, Sql>] extends [never] ? unknown : Row) &
  ([Extract<Pick, `${string}.*`>] extends [never] ? unknown : Starred<Fields, Pick>)

type Starred<Fields, Pick> = string extends keyof Fields
  ? Row
  : {
      [Name in keyof Fields as Name extends `${infer Table}.${infer Column}`
        ? `${Table}.*` extends Pick
          ? Column
          : never
        : never]: Fields[Name]
    }

export type TableSource<Tables> =
  (keyof Tables & string) | `${keyof Tables & string} as ${string}` | Sql | Aliased<string, unknown, unknown>

export type RowOf<Tables, Source> =
  Source extends Aliased<string, unknown, infer Columns>
    ? Columns
    : Source extends `${infer Table extends keyof Tables & string} as ${string}`
      ? Tables[Table]
      : Source extends keyof Tables
        ? Tables[Source]
        : Row

/** A source's columns, by their bare and their qualified names. */
export type FieldsOf<Tables, Source> = Qualified<RowOf<Tables, Source>, QualifierOf<Source>>

export type Qualified<Columns, Qualifier extends string> = string extends keyof Columns
  ? Row
  : Columns & { [Name in keyof Columns & string as `${Qualifier}.${Name}`]: Columns[Name] }

export type Nullable<Fields> = { [Name in keyof Fields]: Fields[Name] | null }

/** The values of an insert or an update. */
export type Assignments<Columns> = { readonly [Name in keyof Columns]?: Widen<Columns[Name]> | Sql | Subquery }

/** A primary key: its value, or the values of its parts in order. */
export type KeyValue = string | number | bigint | Buffer | Date | readonly (string | number | bigint | Buffer | Date)[]

/** The key that an insert gives back: the type of `id` where the table has one. */
export type NewKey<Columns> = string extends keyof Columns ? KeyValue : Columns extends { id: infer Id } ? Id : KeyValue

/** A total has its column's type: a string for decimals. */
export type Total<Value> = unknown extends Value ? number | bigint | string : NonNullable<Value>

type QualifierOf<Source> =
  Source extends Aliased<infer Alias, unknown, unknown>
    ? Alias
    : Source extends `${string} as ${infer Alias}`
      ? Alias
      : Source & string
