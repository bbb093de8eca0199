import type { Dialect } from '../dialects/dialect.js'
import type { Source } from '../query/state.js'
import type { TableShape } from '../schema/table-info.js'
import type { ColumnShape } from '../values/encode.js'
import type { Value } from '../values/value.js'
import type { ColumnRef } from './column-ref.js'
import { Statement } from './statement.js'

/** A piece of a statement. Values are bound by position, so pieces must be written in the order that they appear. */
export interface Expression {
  write(writer: Writer): string
}

export interface WriterOptions {
  readonly dialect: Dialect
  readonly prefix: string
  /** The schema of every table that names none. Left to its search path, PostgreSQL would fall back on `public`. */
  readonly schema?: string
  /** What is already known of a table. */
  readonly peek: (source: Source) => TableShape | undefined
  /** Writes values as literals, for schema statements, which cannot bind any. */
  readonly inline?: boolean
  /** Whether subqueries and joined tables pass through the `before` listeners. */
  readonly listening?: boolean
}

/** Collects one statement's bindings, and knows what each table name means at the point being written. */
export class Writer {
  readonly dialect: Dialect
  readonly listening: boolean
  readonly bindings: Value[] = []
  /** The tables whose columns' types were asked for, and are not known yet. */
  readonly unknownTables: Source[] = []
  readonly #prefix: string
  readonly #schema: string | undefined
  readonly #peek: WriterOptions['peek']
  #sources: readonly Source[] = []
  readonly #inline: boolean
  #ctes: readonly string[] = []
  #qualifiers: readonly (readonly [name: string, sql: string])[] = []

  constructor({ dialect, prefix, schema, peek, inline = false, listening = false }: WriterOptions) {
    this.dialect = dialect
    this.listening = listening
    this.#prefix = prefix
    this.#schema = schema
    this.#peek = peek
    this.#inline = inline
  }

  bind(value: Value): string {
    return this.#inline ? this.dialect.literal(value) : this.dialect.placeholder(this.bindings.push(value))
  }

  quote(name: string): string {
    return this.dialect.quote(name)
  }

  list(names: readonly string[]): string {
    return names.map((name) => this.quote(name)).join(', ')
  }

  isCte(name: string): boolean {
    return this.#ctes.includes(name)
  }

  /** A table's full name. */
  table(name: string, schema: string | undefined = this.isCte(name) ? undefined : this.#schema): string {
    return schema === undefined ? this.bareTable(name) : `${this.quote(schema)}.${this.quote(this.#prefix + name)}`
  }

  /** A table's name with no schema. It has the prefix, unless it is a CTE. */
  bareTable(name: string): string {
    return this.quote(this.isCte(name) ? name : this.#prefix + name)
  }

  /** The type of a column in the nearest table that has it. */
  shapeOf({ table, name }: ColumnRef): ColumnShape | undefined {
    for (const source of this.#sources.toReversed()) {
      if (source.table === undefined || this.isCte(source.table) || (table !== undefined && table !== source.name))
        continue
      const shape = source.shape ?? this.#peek(source)
      if (!shape) this.unknownTables.push(source)
      if (shape?.columns.has(name)) return shape.columns.get(name)
    }
    return undefined
  }

  /** Makes a table and its qualifier known until the enclosing `nested` ends. */
  declareSource(source: Source, sql: string): void {
    this.#sources = [...this.#sources, source]
    this.declareQualifier(source.name, sql)
  }

  /** What stands before the dot in `users.id`: the nearest table or alias of that name. */
  qualifier(name: string): string {
    return this.#qualifiers.findLast(([known]) => known === name)?.[1] ?? this.quote(name)
  }

  /** Makes a qualifier known until the enclosing `nested` ends. */
  declareQualifier(name: string, sql: string): void {
    this.#qualifiers = [...this.#qualifiers, [name, sql]]
  }

  /** Makes a CTE known until the enclosing `nested` ends. */
  declareCte(name: string): void {
    this.#ctes = [...this.#ctes, name]
  }

  nested(write: () => string): string {
    const ctes = this.#ctes
    const qualifiers = this.#qualifiers
    const sources = this.#sources
    const sql = write()
    this.#sources = sources
    this.#ctes = ctes
    this.#qualifiers = qualifiers
    return sql
  }

  finish(sql: string): Statement {
    return new Statement(sql, this.bindings, this.dialect)
  }
}
