import type { AnyColumn, Columns, Decimal, Mark, Qualified, Sql, Subquery, Widen } from '../../database/index.js'
import type { Empty, Simplify } from '../../support/index.js'

/** What the compiler knows of a model, apart from its relations. */
export interface Spec {
  readonly table: string
  readonly columns: Columns
  /** The arguments of each named scope. */
  readonly scopes: object
  readonly globalScopes: string
  readonly computed: object
}

/** A record of any model. It says nothing of `relations()`, so that models can refer to each other. */
export interface AnyRecord {
  readonly '~model': Spec
}

/** A model's class. */
export type AnyModel = new () => AnyRecord

export type ColumnsOf<Rec extends AnyRecord> = Rec['~model']['columns']

export type KeyOf<Rec extends AnyRecord> = keyof ColumnsOf<Rec> & string

type ValueOf<Column extends AnyColumn> = Column['~types']['value']

/** The names of the columns that have any of these marks. */
export type Marked<Cols extends Columns, Marks extends Mark> = {
  [Key in keyof Cols]: [Extract<Cols[Key]['~types']['marks'], Marks>] extends [never] ? never : Key
}[keyof Cols]

/** A record's values. */
export type Attributes<Cols extends Columns> = { -readonly [Key in keyof Cols]: ValueOf<Cols[Key]> }

type Comparable<Column extends AnyColumn> = 'decimal' extends Column['~types']['marks']
  ? Decimal | Extract<ValueOf<Column>, null>
  : ValueOf<Column>

/** The names that a query on a model can use. */
export type FieldsOf<Rec extends AnyRecord, Qualifier extends string = Rec['~model']['table']> = Qualified<
  { [Key in keyof ColumnsOf<Rec>]: Comparable<ColumnsOf<Rec>[Key]> },
  Qualifier
>

type Input<Column extends AnyColumn> = Widen<Comparable<Column>>

type Writable<Cols extends Columns, Barred extends Mark> = Exclude<keyof Cols, Marked<Cols, Barred | 'generated'>>

/** The values of a new record. `Given` are filled in from elsewhere. With `Barred` as `never`, guarded ones are taken too. */
export type NewValues<Cols extends Columns, Given = never, Barred extends Mark = 'guarded'> = Simplify<
  { [Key in Exclude<Writable<Cols, 'guarded' | 'optional'>, Given>]: Input<Cols[Key]> } & {
    [Key in Exclude<Writable<Cols, Barred>, Given>]?: Input<Cols[Key]>
  }
>

/** The values that a new record needs besides those that it was looked for by. They can be left out if there are none. */
export type Remaining<Cols extends Columns, Match, Given = never> =
  Empty extends NewValues<Cols, Given | keyof Match>
    ? [values?: Changes<Cols>]
    : [values: NewValues<Cols, Given | keyof Match> & Changes<Cols>]

/** Refuses the keys of `Match` that are no columns to match by. */
export type Matching<Cols extends Columns, Match> = Match & Record<Exclude<keyof Match, keyof Changes<Cols>>, never>

/** The values of a change to a record. */
export type Changes<Cols extends Columns, Barred extends Mark = 'guarded'> = {
  [Key in Writable<Cols, Barred>]?: Input<Cols[Key]>
}

/** The values of a change to many rows, which may be computed by the database. */
export type BulkChanges<Cols extends Columns, Barred extends Mark = 'guarded'> = {
  [Key in Writable<Cols, Barred>]?: Input<Cols[Key]> | Sql | Subquery
}
