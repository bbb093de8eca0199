import { stateOf } from '../../database/index.js'
import { getOrInsert } from '../../support/index.js'
import { constrained } from '../query/scopes.js'
import { type Constraint, queryOn } from '../query/state.js'
import type { Model } from '../record/model.js'
import { type RecordState, stateOfRecord } from '../record/state.js'
import { splitPath } from './correlated.js'
import { fetchRelation, type Loaded, setLoaded } from './eager.js'
import { type BoundRelation, relationNamed } from './relation.js'
import { signatureOf, signed } from './signature.js'

// Conditions that differ for every record would fetch for all the siblings every time. Past this many, each asks for itself.
const MAX_VARIANTS = 8

const variants = new WeakMap<object, Map<string, number>>()

export function loadRelation(state: RecordState, path: string, constrain: Constraint | undefined): Promise<void> {
  const [name, inner] = splitPath(path, constrain, 'with')
  // A path asks nothing of its first step, which may stay as this record loaded it.
  return load(state, relationNamed(state.model, name), inner ? [inner] : [], path !== name)
}

/** Reads again all that a record has loaded, however deep. */
export async function reloadRelations(state: RecordState): Promise<void> {
  state.prefetched = undefined
  await reloadLike([state], [state], new Set())
}

/** Makes the next `load()` read the relation again. */
export function markStale(state: RecordState, name: string): void {
  const load = state.loads?.get(name)
  if (load) state.loads?.set(name, { ...load, signature: undefined })
  state.prefetched = undefined
}

async function load(
  state: RecordState,
  relation: BoundRelation,
  constraints: readonly Constraint[],
  takesAny = false,
): Promise<void> {
  const signature = signatureOf(relation, constraints)
  if (!hasLoaded(state, relation, signature, takesAny)) {
    const key = prefetchKey(state, relation, signature)
    if (!state.prefetched?.has(key)) prefetch(state, relation, constraints, signature)
    const loaded = await state.prefetched?.get(key)
    state.prefetched?.delete(key)
    if (!loaded || loaded.transaction?.isUndone) return load(state, relation, constraints, takesAny)
    setLoaded(state, relation, loaded)
  }
  await loadNested(state, relation, constraints)
}

/**
 * Fetches for a record and its siblings. They all get a whole relation at once. One with conditions, or with a scope
 * lifted, waits out of sight until a sibling asks for the very same.
 */
function prefetch(
  state: RecordState,
  relation: BoundRelation,
  constraints: readonly Constraint[],
  signature: string,
): void {
  const wants = (other: RecordState): boolean =>
    other !== state &&
    !hasLoaded(other, relation, signature) &&
    !other.prefetched?.has(prefetchKey(other, relation, signature))
  const owners = [state, ...siblingsOf(state, relation).filter(wants)]
  const fetching = fetchRelation(owners, relation, constraints)
  for (const [index, owner] of owners.entries()) {
    const key = prefetchKey(owner, relation, signature)
    const own = fetching.then((all) => {
      const loaded = all[index] as Loaded
      if (signature !== '' || owner.loads?.has(relation.name)) return loaded
      setLoaded(owner, relation, loaded)
      owner.prefetched?.delete(key)
      if (owner.prefetched?.size === 0) owner.prefetched = undefined
      return loaded
    })
    // The record that asked reports a failure. The others forget it.
    own.catch(() => owner.prefetched?.delete(key))
    owner.prefetched = (owner.prefetched ?? new Map()).set(key, own)
  }
}

function siblingsOf({ siblings }: RecordState, { name }: BoundRelation): RecordState[] {
  if (!siblings) return []
  const counts = getOrInsert(variants, siblings, () => new Map())
  const count = (counts.get(name) ?? 0) + 1
  counts.set(name, count)
  return count > MAX_VARIANTS ? [] : siblings.flatMap((sibling) => sibling.deref()?.[stateOfRecord]() ?? [])
}

function hasLoaded(state: RecordState, relation: BoundRelation, signature: string, takesAny = false): boolean {
  const load = state.loads?.get(relation.name)
  if (load?.signature === undefined || load.transaction?.isUndone) return false
  const wanted = signed(signature, state, relation)
  return takesAny ? load.signature.startsWith(wanted) : load.signature === wanted
}

function prefetchKey(state: RecordState, relation: BoundRelation, signature: string): string {
  return `${relation.name}\0${signed(signature, state, relation)}`
}

/** Related records have siblings of their own, so each deeper step still takes one query. */
async function loadNested(
  state: RecordState,
  { name, links }: BoundRelation,
  constraints: readonly Constraint[],
): Promise<void> {
  if (constraints.length === 0) return
  const related = relatedTo([state], name)
  for (const { target, reach } of links) {
    for (const [deeper, inner] of constrained(reach(queryOn(target)).query, constraints, 'with()')[stateOf].eager) {
      for (const each of related) if (each.model === target) await load(each, relationNamed(target, deeper), inner)
    }
  }
}

/** Loads for `fresh` whatever `old` had loaded. */
async function reloadLike(
  fresh: readonly RecordState[],
  old: readonly RecordState[],
  done: Set<RecordState>,
): Promise<void> {
  const isTop = done.size === 0
  const models = old.filter((each) => !done.has(each) && done.add(each))
  const loads = new Map(
    models.flatMap(({ model, loads = [] }) =>
      Array.from(loads, ([name, { constraints }]) => [relationNamed(model, name), { model, constraints }] as const),
    ),
  )
  for (const [relation, { model, constraints }] of loads) {
    const before = relatedTo(
      models.filter((each) => each.model === model),
      relation.name,
    )
    const owners = fresh.filter((each) => each.model === model && (isTop || !each.loads?.has(relation.name)))
    for (const [index, loaded] of (await fetchRelation(owners, relation, constraints)).entries())
      setLoaded(owners[index] as RecordState, relation, loaded)
    await reloadLike(
      relatedTo(
        fresh.filter((each) => each.model === model),
        relation.name,
      ),
      before,
      done,
    )
  }
}

function relatedTo(owners: readonly RecordState[], name: string): RecordState[] {
  return [...new Set(owners.flatMap(({ values }) => (values[name] ?? []) as Model[]))].map((record) =>
    record[stateOfRecord](),
  )
}
