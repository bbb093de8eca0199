import { stateOf } from '../../database/index.js'
import { constrained } from '../query/scopes.js'
import { type Constraint, queryOn } from '../query/state.js'
import type { Model } from '../record/model.js'
import { type RecordState, stateOfRecord } from '../record/state.js'
import { splitPath } from './correlated.js'
import { loadInto } from './eager.js'
import { type BoundRelation, relationNamed } from './relation.js'
import { signatureOf, signed } from './signature.js'

export function loadRelation(state: RecordState, path: string, constrain: Constraint | undefined): Promise<void> {
  const [name, inner] = splitPath(path, constrain, 'with')
  // A path asks nothing of its first step, which may stay however it was loaded.
  return load(state, relationNamed(state.model, name), inner ? [inner] : [], path !== name)
}

export async function reloadRelations(state: RecordState): Promise<void> {
  for (const [name, { constraints }] of [...(state.loads ?? [])])
    await loadInto([state], relationNamed(state.model, name), constraints)
}

/** Makes the next `load()` read the relation again. */
export function markStale({ loads }: RecordState, name: string): void {
  const load = loads?.get(name)
  if (load) loads?.set(name, { ...load, signature: undefined })
}

async function load(
  state: RecordState,
  relation: BoundRelation,
  constraints: readonly Constraint[],
  takesAny = false,
): Promise<void> {
  const earlier = state.loads?.get(relation.name)
  if (earlier?.pending) {
    // If that load fails, this one tries for itself.
    await earlier.pending.catch(() => {})
    return load(state, relation, constraints, takesAny)
  }
  const signature = signatureOf(relation, constraints)
  const wanted = signed(signature, state, relation)
  const isLoaded = takesAny ? earlier?.signature?.startsWith(wanted) : earlier?.signature === wanted
  if (isLoaded) return loadNested(state, relation, constraints)

  // A record that asks again, in another way, asks for itself: its siblings may each want something else.
  const siblings = earlier ? [] : (state.siblings ?? []).flatMap((sibling) => sibling.deref()?.[stateOfRecord]() ?? [])
  const others = siblings.filter((other) => other !== state && !other.loads?.has(relation.name))
  const pending = loadInto([state, ...others], relation, constraints).catch((error) => {
    for (const { loads } of [state, ...others]) loads?.delete(relation.name)
    if (earlier) state.loads?.set(relation.name, earlier)
    throw error
  })
  for (const owner of [state, ...others]) {
    owner.loads ??= new Map()
    owner.loads.set(relation.name, { signature: undefined, constraints, pending })
  }
  await pending
}

/** The related records are there already. They have siblings of their own, so each deeper step still takes one query. */
async function loadNested(
  state: RecordState,
  { name, links }: BoundRelation,
  constraints: readonly Constraint[],
): Promise<void> {
  if (constraints.length === 0) return
  const records = [state.values[name] ?? []].flat() as Model[]
  for (const { target, reach } of links) {
    for (const [deeper, inner] of constrained(reach(queryOn(target)).query, constraints, 'with()')[stateOf].eager) {
      for (const record of records)
        if (record instanceof target.Class) await load(record[stateOfRecord](), relationNamed(target, deeper), inner)
    }
  }
}
