import { compileSelect, stateOf } from '../../database/index.js'
import { toJson } from '../../support/index.js'
import { keyText } from '../definition/field.js'
import { constrained } from '../query/scopes.js'
import { type Constraint, queryOn } from '../query/state.js'
import type { RecordState } from '../record/state.js'
import { type BoundRelation, ownerValue, relationNamed } from './relation.js'

/**
 * Text that is equal for two loads that ask for the same. A loop makes a new callback each time round, so callbacks are
 * compared by the SQL that they give. Global scopes are left out: one that reads the clock would never be the same twice.
 */
export function signatureOf({ links }: BoundRelation, constraints: readonly Constraint[]): string {
  if (constraints.length === 0) return ''
  const parts = links.map((link) => {
    const state = constrained(link.reach(queryOn(link.target)).query, constraints, 'with()')[stateOf]
    const { sql, bindings } = compileSelect({ ...state, muted: 'all' })
    const nested = Array.from(state.eager, ([name, inner]) => [
      name,
      signatureOf(relationNamed(state.model, name), inner),
    ])
    return [sql, bindings, state.lifted, nested]
  })
  return toJson(parts)
}

/** A signature for one owner: what it has loaded is out of date once its key changes. */
export function signed(signature: string, owner: RecordState, { links }: BoundRelation): string {
  return `${links.map((link) => keyText(ownerValue(owner, link))).join()}\0${signature}`
}
