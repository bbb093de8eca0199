import { group, returnedQuery, seal, stateOf } from '../../database/index.js'
import { type AnyQuery, type Constraint, type ModelState, queryWith } from './state.js'

/** The names of the global scopes that hold in a query. */
export function activeScopes({ model, lifted, from }: ModelState): string[] {
  // Each part of a union has had its own.
  if (lifted === 'all' || from.table === undefined || model.description.globalScopes.size === 0) return []
  return [...model.description.globalScopes.keys()].filter((name) => !lifted.includes(name))
}

/** Adds each global scope's conditions in brackets of their own. They are run now, so they see the current request. */
export function withGlobalScopes(given: ModelState): ModelState {
  let state = given
  for (const name of activeScopes(given)) {
    const query = queryWith(seal(state).with({ lifted: 'all' }))
    const scope = given.model.description.globalScopes.get(name)
    state = seal(returnedQuery(query, scope?.(query), `the global scope "${name}"`)[stateOf])
  }
  return state
}

/** A named scope's conditions and those before it are each bracketed, so that an `orWhere` in one cannot reach the other. */
export function applyScope(query: AnyQuery, name: string, scope: Constraint): AnyQuery {
  const before = query[stateOf].where
  const empty = queryWith(query[stateOf].with({ where: [] }))
  const scoped = returnedQuery(empty, scope(empty), `the scope "${name}"`)[stateOf]
  const groups = [before, scoped.where].filter((clauses) => clauses.length > 0)
  return queryWith(
    scoped.with({
      where:
        groups.length < 2 && scoped.where.length === 0
          ? before
          : groups.map((clauses) => ({ joiner: 'and', test: group(clauses) })),
    }),
  )
}

export function constrained(query: AnyQuery, constraints: readonly Constraint[], owner: string): AnyQuery {
  return constraints.reduce((each, constrain) => returnedQuery(each, constrain(each), owner), query)
}
