import type { Dialect } from '../dialects/dialect.js'
import type { Value } from '../values/value.js'

const QUOTED_OR_PLACEHOLDER = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\?|\$\d+/g

/** SQL text and the values bound to it. */
export class Statement {
  readonly sql: string
  readonly bindings: readonly Value[]
  readonly #dialect: Dialect

  constructor(sql: string, bindings: readonly Value[], dialect: Dialect) {
    this.sql = sql
    this.bindings = bindings
    this.#dialect = dialect
  }

  /** The SQL with its values in place, for a person to read. */
  toString(): string {
    let next = 0
    return this.sql.replace(QUOTED_OR_PLACEHOLDER, (match) => {
      const index = match.startsWith('$') ? Number(match.slice(1)) - 1 : next
      const value = this.bindings[index]
      if (value === undefined || match !== this.#dialect.placeholder(index + 1)) return match
      next++
      return this.#dialect.literal(value)
    })
  }
}
