import type { Expression } from '../sql/writer.js'
import { stateOf } from './builder.js'
import { Conditions } from './conditions.js'
import type { Operator } from './predicates.js'
import { type Parts, QueryState } from './state.js'
import type { ColumnPair, Reference } from './types.js'

/** How the query that a clause belongs to reads a name, and readies a value. */
interface Owner {
  subjectOf(column: unknown): Expression
  valueFor(column: string, value: unknown): unknown
}

export class ClauseState extends QueryState {
  readonly owner: Owner

  constructor(parts: Parts<ClauseState>) {
    super(parts)
    this.owner = parts.owner
  }
}

/** The conditions of a join or of `having`. `on` compares two columns; `where`, a column with a value. */
export class ConditionClause<Fields> extends Conditions<Fields, ClauseState> {
  on(...columns: ColumnPair<Fields>): this {
    return this.whereColumn(...columns)
  }

  orOn(...columns: ColumnPair<Fields>): this {
    return this.orWhereColumn(...columns)
  }

  protected override subject(column: unknown): Expression {
    return this[stateOf].owner.subjectOf(column)
  }

  protected override valueFor(column: string, value: unknown): unknown {
    return this[stateOf].owner.valueFor(column, value)
  }
}

/** The ways to say how two tables join. */
export type JoinCondition<Fields> =
  | [left: Reference<Fields>, right: Reference<Fields>]
  | [left: Reference<Fields>, operator: Operator, right: Reference<Fields>]
  | [build: (join: ConditionClause<Fields>) => ConditionClause<Fields>]
