import type { StandardSchemaV1 } from '@standard-schema/spec'
import { CorvelError, kindOf, listOf } from '../../support/index.js'
import { Sql } from '../sql/sql.js'
import {
  type Cast,
  type CheckName,
  type ColumnDefinition,
  REFERENTIAL_ACTIONS,
  type ReferenceOptions,
} from './definition.js'

/** What the compiler must know of a column besides its value. */
export type Mark = 'optional' | 'hidden' | 'guarded' | 'primary' | 'generated' | 'id' | 'uuid' | 'decimal'

/** One column, as a table and a model both describe it. It is immutable, and NOT NULL until it is `nullable()`. */
export class Column<Value = unknown, Marks extends Mark = never> {
  /** Carries the types. It has no value at run time. */
  declare readonly '~types': { readonly value: Value; readonly marks: Marks }
  readonly definition: ColumnDefinition

  constructor(definition: ColumnDefinition) {
    this.definition = definition
  }

  nullable(): Column<Value | null, Marks | 'optional'> {
    return this.#with({ nullable: true })
  }

  /** A value or a fragment is the table's default. A function is called by the model for each new record. */
  default(value: Value | Sql | (() => Value)): Column<Value, Marks | 'optional'> {
    if (value === undefined) throw invalidColumn('default() was given undefined. Pass a value, or leave it out.')
    if (value instanceof Sql) return this.#with({ default: { kind: 'sql', sql: value } })
    if (typeof value === 'function') return this.#with({ default: { kind: 'make', make: value as () => Value } })
    return this.#with({ default: value === null ? undefined : { kind: 'value', value } })
  }

  /** The moment of the insert, or its day in UTC. */
  defaultNow(): Column<Value, Marks | 'optional'> {
    const { type } = this.definition
    if (type !== 'instant' && type !== 'date') throw invalidColumn('defaultNow() is for instants and dates.')
    return this.#with({ default: { kind: 'now' } })
  }

  /** Part of the primary key. Several make a composite key, in the order that they are listed. */
  primary(): Column<Value, Marks | 'primary' | ('uuid' extends Marks ? 'optional' : never)> {
    return this.#with({ primary: true })
  }

  unique(): Column<Value, Marks> {
    return this.#with({ unique: true })
  }

  index(): Column<Value, Marks> {
    return this.#with({ index: true })
  }

  /** A foreign key, with an index. */
  references(table: string, options: ReferenceOptions = {}): Column<Value, Marks> {
    if (typeof table !== 'string') throw invalidColumn(`references() takes a table's name, not ${kindOf(table)}.`)
    assertActions(options)
    return this.#with({ references: { ...options, table } })
  }

  /** The database computes the value from the rest of the row, and stores it. */
  generated(expression: Sql): Column<Value, Marks | 'generated'> {
    if (!(expression instanceof Sql)) throw invalidColumn('generated() takes an sql fragment.')
    return this.#with({ generated: expression })
  }

  /** The column's name in the database. */
  from(name: string): Column<Value, Marks> {
    return this.#with({ name })
  }

  /** What messages and the admin call it. */
  label(label: string): Column<Value, Marks> {
    return this.#with({ label })
  }

  /** Never in a record's JSON, nor printed with it. */
  hidden(): Column<Value, Marks | 'hidden'> {
    return this.#with({ hidden: true })
  }

  /** Refused among the values of `create()` and `update()`. Set it on the record, or use `forceCreate()`. */
  guarded(): Column<Value, Marks | 'guarded'> {
    return this.#with({ guarded: true })
  }

  email(): Column<Value, Marks> {
    return this.#with({ email: true })
  }

  /** The least value, or the least length of text and of binary data. */
  min(bound: number | bigint | string | Date): Column<Value, Marks> {
    return this.#with({ min: bound })
  }

  /** The greatest value, or the greatest length of text and of binary data. */
  max(bound: number | bigint | string | Date): Column<Value, Marks> {
    return this.#with({ max: bound })
  }

  /** A Zod schema, or any Standard Schema, that the value must pass. It never sees `null`. */
  rule(schema: StandardSchemaV1): Column<Value, Marks> {
    if (!schema?.['~standard']) throw invalidColumn(`rule() takes a Zod or Standard Schema, not ${kindOf(schema)}.`)
    return this.#with({ rules: [...(this.definition.rules ?? []), schema] })
  }

  /** Your own words for the column's checks. */
  messages(messages: Partial<Record<CheckName, string>>): Column<Value, Marks> {
    return this.#with({ messages: { ...this.definition.messages, ...messages } })
  }

  /**
   * Gives records a value of your own type. Call it before `default()`.
   *
   * @example
   * column.string().cast({ read: (text) => new URL(text), write: (url) => url.href })
   */
  cast<Own>(cast: Cast<NonNullable<Value>, Own>): Column<Own | Extract<Value, null>, Exclude<Marks, 'decimal'>> {
    if (this.definition.cast || this.definition.default) throw invalidColumn('cast() comes once, and before default().')
    return this.#with({ cast })
  }

  #with<Next>(change: Partial<ColumnDefinition>): Next {
    return new Column({ ...this.definition, ...change }) as Next
  }
}

export type AnyColumn = {
  readonly '~types': { readonly value: unknown; readonly marks: Mark }
  readonly definition: ColumnDefinition
}

/** Columns by name. */
export type Columns = Readonly<Record<string, AnyColumn>>

export function definitionOf(name: string, column: unknown): ColumnDefinition {
  if (column instanceof Column) return column.definition
  throw invalidColumn(`"${name}" is ${kindOf(column)}, not a column. Use column.string(), column.integer() and so on.`)
}

export function assertActions({ onDelete, onUpdate }: ReferenceOptions): void {
  if ([onDelete, onUpdate].every((action) => action === undefined || REFERENTIAL_ACTIONS.includes(action))) return
  throw invalidColumn(`onDelete and onUpdate are ${listOf(REFERENTIAL_ACTIONS, 'or')}.`)
}

export function invalidColumn(message: string): CorvelError {
  return new CorvelError('E_INVALID_COLUMN', message)
}
