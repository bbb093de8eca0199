import { compileSelect, stateOf } from '../../database/index.js'
import { toJson } from '../../support/index.js'
import { keyText } from '../definition/field.js'
import { constrained } from '../query/scopes.js'
import { type AnyQuery, type Constraint, queryOn } from '../query/state.js'
import type { RecordState } from '../record/state.js'
import { type BoundRelation, ownerValue } from './relation.js'

/**
 * Text that is equal for two loads that ask for the same rows, and empty for all of them. A loop makes a new callback
 * each time round, so callbacks are compared by the SQL that they give. Global scopes are left out: one that reads the
 * clock would never be the same twice.
 */
export function signatureOf({ links }: BoundRelation, constraints: readonly Constraint[]): string {
  if (constraints.length === 0) return ''
  const whole = links.map((link) => link.reach(queryOn(link.target)).query)
  const signature = textOf(whole.map((query) => constrained(query, constraints, 'with()')))
  return signature === textOf(whole) ? '' : signature
}

/** A signature for one owner: what it has loaded is out of date once its key changes. */
export function signed(signature: string, owner: RecordState, { links }: BoundRelation): string {
  return `${links.map((link) => keyText(ownerValue(owner, link))).join()}\0${signature}`
}

function textOf(queries: readonly AnyQuery[]): string {
  return toJson(queries.map(({ [stateOf]: state }) => [compileSelect(state.with({ muted: 'all' })), state.lifted]))
}
