import type { Constraint } from '../query/state.js'
import type { Model } from '../record/model.js'
import { type RecordState, stateOfRecord } from '../record/state.js'
import { splitPath } from './correlated.js'
import { loadInto } from './eager.js'
import { type BoundRelation, relationNamed } from './relation.js'
import { signatureOf, signed } from './signature.js'

/** Loads a relation for a record, and for those of its siblings that have not loaded it in any way. */
export async function loadRelation(state: RecordState, path: string, constrain: Constraint | undefined): Promise<void> {
  const [name, inner] = splitPath(path, constrain, 'with')
  const relation = relationNamed(state.model, name)
  const constraints = inner ? [inner] : []
  const signature = signatureOf(relation, constraints)

  const earlier = state.loads?.get(name)
  if (earlier?.signature === signed(signature, state, relation)) return earlier.pending
  // A load that is on its way would overwrite this one when it lands.
  if (earlier?.pending) return earlier.pending.catch(() => {}).then(() => loadRelation(state, path, constrain))
  if (earlier && !constrain && path !== name && earlier.signature !== undefined)
    return loadDeeper(state, relation, path.slice(name.length + 1))

  const siblings = earlier ? [] : (state.siblings ?? []).flatMap((sibling) => sibling.deref()?.[stateOfRecord]() ?? [])
  const owners = [state, ...siblings.filter((other) => other !== state && !other.loads?.has(name))]
  const before = owners.map((owner) => owner.loads?.get(name))
  const pending = loadInto(owners, relation, constraints).catch((error) => {
    for (const [index, { loads }] of owners.entries()) {
      const load = before[index]
      if (load) loads?.set(name, load)
      else loads?.delete(name)
    }
    throw error
  })
  for (const owner of owners) {
    owner.loads ??= new Map()
    owner.loads.set(name, { signature: signed(signature, owner, relation), constraints, pending })
  }
  await pending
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

/** The first step of the path is there already. Its records have siblings of their own, so the rest still takes one query. */
async function loadDeeper(state: RecordState, { name }: BoundRelation, rest: string): Promise<void> {
  for (const record of [state.values[name] ?? []].flat() as Model[])
    await loadRelation(record[stateOfRecord](), rest, undefined)
}
