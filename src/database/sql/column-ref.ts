import { kindOf } from '../../support/index.js'
import type { Dialect, JsonPath, JsonReading } from '../dialects/dialect.js'
import { invalidQuery } from '../errors.js'
import type { Expression, Writer } from './writer.js'

/** A column, or a place inside a JSON column. */
export class ColumnRef implements Expression {
  readonly table: string | undefined
  readonly name: string
  readonly path: JsonPath | undefined
  #written: { readonly dialect: Dialect; readonly qualifier: string; readonly sql: string } | undefined

  constructor(table: string | undefined, name: string, path?: JsonPath) {
    this.table = table
    this.name = name
    this.path = path
  }

  /** Reads `name`, `table.name` or `name->key->0`. */
  static parse(text: unknown): ColumnRef {
    if (typeof text !== 'string' || text === '') {
      throw invalidQuery(`A column is named by a string or an sql fragment, not ${text === '' ? '""' : kindOf(text)}.`)
    }
    const [column = '', ...keys] = text.split('->')
    const dot = column.indexOf('.')
    const path = keys.length > 0 ? keys.map((key) => (/^\d{1,9}$/.test(key) ? Number(key) : key)) : undefined
    return new ColumnRef(dot < 0 ? undefined : column.slice(0, dot), column.slice(dot + 1), path)
  }

  /** The value at the JSON path, read as one kind of value. It is NULL where there is another kind. */
  reading(reading: JsonReading): Expression {
    const { path } = this
    return path ? { write: (writer) => writer.dialect.json(this.#column(writer), path, reading) } : this
  }

  write(writer: Writer): string {
    return this.path ? writer.dialect.json(this.#column(writer), this.path, 'text') : this.#column(writer)
  }

  #column(writer: Writer): string {
    if (this.table === undefined) return writer.quote(this.name)
    const { dialect } = writer
    const qualifier = writer.qualifier(this.table)
    if (this.#written?.qualifier !== qualifier || this.#written.dialect !== dialect)
      this.#written = { dialect, qualifier, sql: `${qualifier}.${dialect.quote(this.name)}` }
    return this.#written.sql
  }
}

/** `*`, or `table.*`. */
export class Star implements Expression {
  readonly table: string | undefined

  constructor(table?: string) {
    this.table = table
  }

  write(writer: Writer): string {
    return this.table === undefined ? '*' : `${writer.qualifier(this.table)}.*`
  }
}
