import type { DriverName } from '../config/settings.js'
import type { Expression, Writer } from '../sql/writer.js'
import type { Value } from '../values/value.js'

export type JsonPath = readonly (string | number)[]

/**
 * How the value at a JSON path is read. `string`, `number` and `boolean` are NULL where the value is of another kind;
 * `text` is any value as text, NULL for JSON's null; `json` is the value as JSON.
 */
export type JsonReading = 'string' | 'number' | 'boolean' | 'text' | 'json'

export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable'

export interface Lock {
  readonly strength: 'update' | 'share'
  readonly wait: '' | ' skip locked' | ' nowait'
}

/** What an insert does with a row that is already there. With no `target`, it skips the row whatever the clash. */
export interface Conflict {
  readonly target?: readonly string[]
  readonly update: readonly string[]
}

/** Everything in which the engines' SQL differs, apart from changing and reading the schema. */
export interface Dialect {
  readonly name: DriverName
  readonly maxBindings: number
  /** How many digits of a decimal the engine keeps. */
  readonly maxDecimalDigits: number
  /** Whether NULL comes first in ascending order. */
  readonly nullsSortFirst: boolean
  readonly hasNullsOrder: boolean
  readonly hasReturning: boolean
  /** Whether a parameter takes the type of what it is compared with, and must fit that type. */
  readonly hasTypedParameters: boolean
  /** Whether a failed statement spoils the transaction around it. */
  readonly errorAbortsTransaction: boolean
  /** The limit that stands for none, since an offset needs one. */
  readonly noLimit: string
  /** What follows the table's name to insert a row of defaults. */
  readonly defaultRow: string

  quote(name: string): string
  placeholder(position: number): string
  literal(value: Value): string
  /** Binds a value that a column is compared with. */
  comparand(writer: Writer, value: Value): string
  /** Binds a 64-bit integer, to be compared with an integer column of any size. */
  wholeNumber(writer: Writer, value: number | bigint): string
  /** Binds text that reads as a number, to be compared with a computed value that may be either. */
  numericText(writer: Writer, subject: Expression, text: string): string
  /** A subquery's text, fit to follow `in`. */
  listQuery(sql: string): string
  /** A test for membership in a list that is too long to bind value by value. */
  inLongList(writer: Writer, left: Expression, values: readonly Value[]): string
  /** A LIKE that ignores case, with the backslash as its escape. */
  like(writer: Writer, left: Expression, pattern: string): string
  asText(expression: string): string
  json(column: string, path: JsonPath, reading: JsonReading): string
  /** An expression that has the column's type and may stand beside an aggregate of it. */
  typeWitness(column: string): string
  lock(lock: Lock): string
  onConflict(writer: Writer, conflict: Conflict, firstColumn: string): string
  begin(isolation: Isolation | undefined, readOnly: boolean): string[]
}
