import {
  ColumnRef,
  inList,
  keepsRows,
  parseValue,
  type Result,
  readPerGroup,
  resolved,
  seal,
  stateOf,
  type Value,
} from '../../database/index.js'
import { type Awaitable, andThen, groupBy } from '../../support/index.js'
import { keyText } from '../definition/field.js'
import { constrained } from '../query/scopes.js'
import { type Constraint, type ModelState, queryOn, selectionsOf, tableState } from '../query/state.js'
import { defineValue, hydrate, INTERNAL } from '../record/hydrate.js'
import type { Model } from '../record/model.js'
import { asSiblings } from '../record/siblings.js'
import { type Load, type RecordState, stateOfRecord } from '../record/state.js'
import { splitPath } from './correlated.js'
import { type BoundRelation, type Link, ownerValue, relationNamed } from './relation.js'
import { signatureOf, signed } from './signature.js'
import { PIVOT } from './through.js'

const OWNER_COLUMN = `${INTERNAL}owner`
const PIVOT_PREFIX = `${INTERNAL}pivot_`

export function withEagerLoad(state: ModelState, path: string, constrain: Constraint | undefined): ModelState {
  const [name, inner] = splitPath(path, constrain, 'with')
  relationNamed(state.model, name)
  return state.with({
    eager: new Map(state.eager).set(name, [...(state.eager.get(name) ?? []), ...(inner ? [inner] : [])]),
  })
}

/** Adds the columns that the relations go by, where `select` left them out, and those of a pivot. */
export function withKeysForRelations(state: ModelState): ModelState {
  const { eager, pivot, columns, from, model } = state
  if ((eager.size === 0 && !pivot) || from.table === undefined || !keepsRows(state)) return state
  const links = [...eager.keys()].flatMap((name) => relationNamed(model, name).links)
  const needed = new Set(
    links.flatMap(({ ownerField, ownerType }) => (ownerType ? [ownerField, ownerType.field] : [ownerField])),
  )
  const isSelected = (name: string): boolean =>
    columns.some(({ expression, alias }) => !alias && expression instanceof ColumnRef && expression.name === name)
  const ofPivot = Array.from(pivot?.description.fieldList ?? [], ({ name }) => ({
    expression: new ColumnRef(PIVOT, name),
    alias: PIVOT_PREFIX + name,
  }))
  return state.with({
    columns: [
      ...columns,
      ...selectionsOf(
        [...needed].filter(({ name }) => !isSelected(name)),
        from.name,
      ),
      ...ofPivot,
    ],
  })
}

export function hydrateWithRelations(state: ModelState, result: Result): Awaitable<Model[]> {
  const { model, eager, pivot } = state
  const records = hydrate(model, result)
  const introduced = pivot
    ? andThen(asSiblings(pivot, hydrate(pivot, result, PIVOT_PREFIX)), (pivots) =>
        asSiblings(model, withPivots(records, pivots)),
      )
    : asSiblings(model, records)
  return eager.size === 0 || records.length === 0 ? introduced : andThen(introduced, () => withEager(state, records))
}

async function withEager({ model, eager }: ModelState, records: Model[]): Promise<Model[]> {
  const owners = records.map((record) => record[stateOfRecord]())
  for (const [name, constraints] of eager) {
    const relation = relationNamed(model, name)
    for (const [index, loaded] of (await fetchRelation(owners, relation, constraints)).entries())
      setLoaded(owners[index] as RecordState, relation, loaded)
  }
  return records
}

/** One owner's share of a relation that was fetched. */
export interface Loaded extends Load {
  readonly records: readonly Model[]
}

/** Fetches one relation for many owners, in one query for each of its links. Gives each owner's share, in their order. */
export async function fetchRelation(
  owners: readonly RecordState[],
  relation: BoundRelation,
  constraints: readonly Constraint[],
): Promise<Loaded[]> {
  const signature = signatureOf(relation, constraints)
  const signatures = owners.map((owner) => signed(signature, owner, relation))
  const transaction = relation.links[0] && tableState(relation.links[0].target.description).executor().transaction
  const found = new Map<RecordState, Model[]>()
  for (const link of relation.links)
    for (const [owner, records] of await fetchLinked(owners, link, constraints)) found.set(owner, records)
  return owners.map((owner, index) => ({
    records: found.get(owner) ?? [],
    signature: signatures[index],
    constraints,
    transaction,
  }))
}

export function setLoaded(owner: RecordState, { name, isMany }: BoundRelation, loaded: Loaded): void {
  const { records, signature, constraints, transaction } = loaded
  owner.values[name] = isMany ? [...records] : (records[0] ?? null)
  owner.loads = (owner.loads ?? new Map()).set(name, { signature, constraints, transaction })
}

async function fetchLinked(
  owners: readonly RecordState[],
  link: Link,
  constraints: readonly Constraint[],
): Promise<Map<RecordState, Model[]>> {
  const reached = link.reach(queryOn(link.target))
  const { column, field } = reached
  const query = constrained(reached.query, constraints, 'with()')
  const keyed = owners.flatMap((owner) => {
    const value = ownerValue(owner, link)
    const key = value === null ? undefined : parseValue(field.column, value as NonNullable<Value>)
    return key === undefined ? [] : [{ owner, key }]
  })
  const byKey = groupBy(keyed, ({ key }) => keyText(key))
  const found = new Map<RecordState, Model[]>()
  if (byKey.size === 0) return found

  const state = seal(
    query[resolved](),
    inList(
      column,
      Array.from(byKey.values(), ([{ key }]) => key),
    ),
  )
  const result = await readPerGroup(forEachOwner(state, column), column)
  const records = await hydrateWithRelations(query[stateOf], result)
  // Rows that a listener answered with have only the table's own columns.
  const index =
    [OWNER_COLUMN, field.name]
      .map((wanted) => result.columns.findIndex(({ name }) => name === wanted))
      .find((place) => place >= 0) ?? -1
  const decode = field.decoderFor(result.columns[index] ?? { type: 'other', decode: undefined })
  let ignoringCase: Map<string, typeof keyed> | undefined
  for (const [text, rows] of groupBy(records.keys(), (row) => keyText(decode(result.rows[row]?.[index])))) {
    // The engine may have matched a key in another case.
    if (!byKey.has(text)) ignoringCase ??= groupBy(keyed, ({ key }) => keyText(key).toLowerCase())
    for (const { owner } of byKey.get(text) ?? ignoringCase?.get(text.toLowerCase()) ?? []) {
      found.set(owner, [...(found.get(owner) ?? []), ...rows.map((row) => records[row] as Model)])
    }
  }
  return found
}

/** Selects the column that says whose each row is. Ties go by the primary key, so the order is the same on every engine. */
function forEachOwner(state: ModelState, column: ColumnRef): ModelState {
  const columns = [...state.columns, { expression: column, alias: OWNER_COLUMN }]
  if (!keepsRows(state))
    return state.with({ columns, groups: state.groups.length > 0 ? [...state.groups, column] : state.groups })
  const byKey = selectionsOf(state.model.description.primaryKey, state.from.name).map(({ expression }) => ({
    expression,
    direction: 'asc' as const,
  }))
  return state.with({ columns, orders: [...state.orders, ...byKey] })
}

function withPivots(records: Model[], pivots: readonly Model[]): Model[] {
  const extras = [...(records[0]?.[stateOfRecord]().extras ?? []), PIVOT]
  for (const [index, record] of records.entries()) {
    defineValue(record, PIVOT, pivots[index])
    record[stateOfRecord]().extras = extras
  }
  return records
}
