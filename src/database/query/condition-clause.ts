import type { Expression } from '../sql/writer.js'
import { stateOf } from './builder.js'
import { Conditions } from './conditions.js'
import type { QueryState } from './state.js'
import type { Operator } from './tests.js'
import type { ColumnPair, Reference } from './types.js'

export interface ClauseState extends QueryState {
  /** How the query that the clause belongs to reads a name, and readies a value. */
  readonly subjectOf: (column: unknown) => Expression
  readonly valueFor: (column: string, value: unknown) => unknown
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
    return this[stateOf].subjectOf(column)
  }

  protected override valueFor(column: string, value: unknown): unknown {
    return this[stateOf].valueFor(column, value)
  }
}

/** The ways to say how two tables join. */
export type JoinCondition<Fields> =
  | [left: Reference<Fields>, right: Reference<Fields>]
  | [left: Reference<Fields>, operator: Operator, right: Reference<Fields>]
  | [build: (join: ConditionClause<Fields>) => ConditionClause<Fields>]
