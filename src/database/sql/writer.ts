import type { Dialect } from '../dialects/dialect.js'
import type { Value } from '../values/value.js'
import { Statement } from './statement.js'

/** A piece of a statement. Values are bound by position, so pieces must be written in the order that they appear. */
export interface Expression {
  write(writer: Writer): string
}

export interface WriterOptions {
  readonly dialect: Dialect
  readonly prefix: string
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
  readonly #prefix: string
  readonly #inline: boolean
  #ctes: readonly string[] = []
  #qualifiers: readonly (readonly [name: string, sql: string])[] = []

  constructor({ dialect, prefix, inline = false, listening = false }: WriterOptions) {
    this.dialect = dialect
    this.listening = listening
    this.#prefix = prefix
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

  /** A table's name, with the prefix unless it is a CTE. */
  table(name: string, schema?: string): string {
    if (schema !== undefined) return `${this.quote(schema)}.${this.quote(this.#prefix + name)}`
    return this.quote(this.isCte(name) ? name : this.#prefix + name)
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
    const sql = write()
    this.#ctes = ctes
    this.#qualifiers = qualifiers
    return sql
  }

  finish(sql: string): Statement {
    return new Statement(sql, this.bindings, this.dialect)
  }
}
