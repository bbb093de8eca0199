import { CorvelError, kindOf, listOf } from '../../support/index.js'
import type { Statement } from '../sql/statement.js'
import type { Expression } from '../sql/writer.js'
import type { Row } from '../values/value.js'
import { Builder, returnedQuery, stateOf } from './builder.js'
import { insideListeners, type Muted } from './muted.js'
import { group, NEVER, seal } from './predicates.js'
import type { QueryState, Source } from './state.js'

const OPERATIONS = ['select', 'insert', 'update', 'delete'] as const
export type Operation = (typeof OPERATIONS)[number]

export interface BeforeContext {
  readonly operation: Operation
  readonly table: string
  /** The rows of an insert, or the one set of values of an update. */
  readonly values: readonly Row[]
  /** The table is joined or in a subquery. The listener must then return at once, and its only answer can be `[]`. */
  readonly nested: boolean
}

export interface Outcome {
  readonly result: unknown
  readonly statements: readonly Statement[]
  readonly ms: number
}

/** What the `before` listeners made of a query. */
export interface Hearing<State> {
  readonly state: State
  readonly answer?: unknown
}

interface Listener {
  readonly moment: 'before' | 'after'
  readonly operation: Operation
  readonly table: string
  readonly call: (...parameters: never[]) => unknown
}

/** One database's query listeners. */
export class Listeners {
  #all: readonly Listener[] = []
  readonly #toQuery: (state: QueryState) => Builder<QueryState>

  constructor(toQuery: (state: QueryState) => Builder<QueryState>) {
    this.#toQuery = toQuery
  }

  add(listener: Listener): () => void {
    if (
      !OPERATIONS.includes(listener.operation) ||
      typeof listener.table !== 'string' ||
      typeof listener.call !== 'function'
    ) {
      throw new CorvelError(
        'E_INVALID_LISTENER',
        `${listener.moment}() takes an operation (${listOf(OPERATIONS, 'or')}), a table or "*", and a function.`,
      )
    }
    this.#all = [...this.#all, listener]
    return () => {
      this.#all = this.#all.filter((other) => other !== listener)
    }
  }

  get isEmpty(): boolean {
    return this.#all.length === 0
  }

  has(moment: Listener['moment'], operation: Operation, table: string | undefined, muted: Muted): boolean {
    return !this.isEmpty && this.#matching(moment, operation, table, muted).length > 0
  }

  hasAny(operation: Operation, { from, muted }: QueryState): boolean {
    return this.has('before', operation, from.table, muted) || this.has('after', operation, from.table, muted)
  }

  async before<State extends QueryState>(
    operation: Operation,
    given: State,
    values: readonly Row[] = [],
  ): Promise<Hearing<State>> {
    if (!isHeardDirectly(operation, given)) return { state: given }
    let state = given
    for (const listener of this.#matching('before', operation, given.from.table, given.muted)) {
      const [query, returned] = this.#ask(listener, state, values, false)
      const reply: unknown = await returned
      if (isAnswer(operation, reply)) return { state, answer: reply }
      state = accept(state, query, reply)
    }
    return { state: state.with({ heard: true }) }
  }

  /** For a select inside another statement, which is being written and so can neither wait nor be answered. */
  beforeNested(given: QueryState): QueryState {
    if (!isHeardDirectly('select', given)) return given
    let state = given
    for (const listener of this.#matching('before', 'select', given.from.table, given.muted)) {
      const [query, reply] = this.#ask(listener, state, [], true)
      if (Array.isArray(reply) && reply.length === 0) return seal(state, NEVER).with({ heard: true })
      if (Array.isArray(reply) || reply instanceof Promise) {
        void Promise.resolve(reply).catch(() => {})
        throw new CorvelError(
          'E_LISTENER_NESTED',
          `A select listener on "${given.from.table}" returned ${kindOf(reply)}, but the table is inside another query here. ` +
            'When its second argument has nested: true, return the query, without awaiting.',
        )
      }
      state = accept(state, query, reply)
    }
    return state.with({ heard: true })
  }

  /** `table` is given where the query that ran is a count around the one on that table. */
  async after(operation: Operation, state: QueryState, outcome: Outcome, table = state.from.table): Promise<void> {
    for (const listener of this.#matching('after', operation, table, state.muted)) {
      const muted = [...(state.muted as readonly object[]), listener]
      const event = { operation, table, query: this.#toQuery(state.with({ muted })), ...outcome }
      await callMuted(listener, state, muted, [event])
    }
  }

  #ask(listener: Listener, state: QueryState, values: readonly Row[], nested: boolean): [Builder<QueryState>, unknown] {
    const muted = [...(state.muted as readonly object[]), listener]
    const query = this.#toQuery(seal(state).with({ muted, qualifies: true }))
    const context: BeforeContext = { operation: listener.operation, table: state.from.table ?? '', values, nested }
    return [query, callMuted(listener, state, muted, [query, context])]
  }

  #matching(moment: Listener['moment'], operation: Operation, table: string | undefined, muted: Muted): Listener[] {
    if (muted === 'all' || table === undefined) return []
    return this.#all.filter(
      (listener) =>
        listener.moment === moment &&
        listener.operation === operation &&
        // SQLite, and MySQL on some systems, find a table by its name in any case.
        (listener.table === '*' || listener.table.toLowerCase() === table.toLowerCase()) &&
        !muted.includes(listener),
    )
  }
}

/** Under a right join a condition in `where` would drop the unmatched rows, so the table is heard as a joined one is. */
function isHeardDirectly(operation: Operation, { from, ctes, joins }: QueryState): boolean {
  if (ctes.some(({ name }) => name === from.table)) return false
  return operation !== 'select' || !joins.some(({ kind }) => kind === 'right')
}

function isAnswer(operation: Operation, reply: unknown): boolean {
  if (reply instanceof Builder) return false
  return operation === 'select' || operation === 'insert' ? Array.isArray(reply) : typeof reply === 'number'
}

function callMuted(listener: Listener, state: QueryState, muted: readonly object[], parameters: unknown[]): unknown {
  const executor = state.executor()
  return executor.enter(executor.transaction, () =>
    insideListeners.run(muted, () => listener.call(...(parameters as never[]))),
  )
}

/** Takes over the query that a listener returned, with its conditions in brackets of their own. */
function accept<State extends QueryState>(state: State, given: Builder<QueryState>, reply: unknown): State {
  const changed = returnedQuery(given, reply, 'a before listener')[stateOf] as State
  const added = changed.where.length > 0 ? [underAlias(state.from, group(changed.where))] : []
  return seal(changed.with({ where: [], muted: state.muted, qualifies: state.qualifies }), ...added)
}

/** A listener knows its table by name, in its subqueries too, though the query may have given that table an alias. */
function underAlias({ name, table }: Source, test: Expression): Expression {
  if (table === undefined || name === table) return test
  return {
    write: (writer) =>
      writer.nested(() => {
        writer.declareQualifier(table, writer.qualifier(name))
        return test.write(writer)
      }),
  }
}
