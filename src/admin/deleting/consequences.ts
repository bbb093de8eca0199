import {
  type Database,
  type ForeignKeyInfo,
  type Query,
  sql,
  type TableInfo,
  type Row as Values,
} from '../../database/index.js'
import { getOrInsert, sentenceCase, toJson } from '../../support/index.js'
import type { Access } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import { MAX_COUNTED } from '../records/counting.js'
import { findBy } from '../records/find.js'
import { batchesOf, NOTHING } from '../records/matching.js'
import type { Row } from '../records/row.js'
import { textOf } from '../values/text.js'
import { outsidersOf } from './outsiders.js'

const EXAMPLES = 5

/** What deleting some records would do to the rows of one table. */
export interface Consequence {
  /** `forbidden` rows would be deleted or changed, which the visitor may not do. `unknown` ones are in another schema. */
  readonly effect: 'blocks' | 'forbidden' | 'deleted' | 'cleared' | 'unknown'
  /** `null` for a resource that the visitor may not view, and so is the count. */
  readonly label: string | null
  readonly count: number | null
  /** There are more than were counted. */
  readonly isMore: boolean
  readonly examples: readonly { readonly title: string; readonly url: string | undefined }[]
}

interface Dependents {
  readonly table: TableInfo
  readonly effect: 'blocks' | 'deleted' | 'cleared'
  /** By their identities. */
  readonly rows: Map<string, Values>
}

export function isObstacle({ effect }: Consequence): boolean {
  return effect === 'blocks' || effect === 'forbidden'
}

/** Follows the database's own foreign keys, which see every row, whatever the admin shows. */
export async function consequencesOf({ access, resource }: Grant, rows: readonly Row[]): Promise<Consequence[]> {
  const { db } = resource
  const tables = await access.site.schemaOf(db)
  const root = tables.find(({ name }) => name === resource.name)
  if (!root) return []
  const start = rows.map((row) => Object.fromEntries(resource.fields.map((field) => [field.name, row.get(field)])))
  const gone = new Set(start.map((values) => identityOf(root, values)))
  const groups = new Map<string, Dependents>()

  const steps: [TableInfo, Values[]][] = [[root, start]]
  for (const [parent, parents] of steps) {
    for (const [table, key] of keysTo(parent, tables)) {
      const effect = key.onDelete === 'cascade' ? 'deleted' : key.onDelete.startsWith('set') ? 'cleared' : 'blocks'
      const group = getOrInsert(
        groups,
        toJson([effect, table.name]),
        (): Dependents => ({ table, effect, rows: new Map() }),
      )
      if (group.rows.size > MAX_COUNTED) continue
      const children = (await childrenOf(db, table, key, parents, tables)).filter(
        (values) => !gone.has(identityOf(table, values)),
      )
      for (const values of children)
        group.rows.set(identityOf(table, values) + (table.primaryKey.length > 0 ? '' : group.rows.size), values)
      if (effect !== 'deleted' || children.length === 0) continue
      for (const values of children) gone.add(identityOf(table, values))
      steps.push([table, children])
    }
  }

  const consequences: Consequence[] = []
  for (const group of groups.values()) {
    if (group.effect !== 'deleted')
      for (const identity of group.rows.keys()) if (gone.has(identity)) group.rows.delete(identity)
    if (group.rows.size > 0) consequences.push(await describe(access, group))
  }
  for (const label of await outsidersOf(db, [...new Set(steps.map(([{ name }]) => name))]))
    consequences.push({ effect: 'unknown', label, count: null, isMore: false, examples: [] })
  return consequences
}

function keysTo(parent: TableInfo, tables: readonly TableInfo[]): [TableInfo, ForeignKeyInfo][] {
  return tables.flatMap((table) =>
    table.foreignKeys
      .filter(({ references }) => references.table === parent.name && references.schema === undefined)
      .map((key): [TableInfo, ForeignKeyInfo] => [table, key]),
  )
}

/** Of each child, only the columns that tell it apart or that others point at. */
async function childrenOf(
  db: Database,
  table: TableInfo,
  key: ForeignKeyInfo,
  parents: readonly Values[],
  tables: readonly TableInfo[],
): Promise<Values[]> {
  const names = new Set([
    ...table.primaryKey,
    ...key.columns,
    ...keysTo(table, tables).flatMap(([, { references }]) => references.columns),
  ])
  const all = db
    .table(sql.table(table.name))
    .withoutListeners()
    .select(...Array.from(names, (name) => sql.column(name))) as Query
  const tuples = parents
    .map((values) => key.references.columns.map((name) => values[name] ?? null))
    .filter((tuple) => tuple.length === key.columns.length && !tuple.includes(null))
  const children: Values[] = []
  for (const batch of batchesOf(tuples)) {
    const query =
      key.columns.length === 1
        ? all.whereIn(sql.column(String(key.columns[0])), batch.flat())
        : batch.reduce(
            (any, tuple) =>
              any.orWhere((one) =>
                key.columns.reduce((each, name, index) => each.where(sql.column(name), tuple[index]), one),
              ),
            all.where(NOTHING),
          )
    children.push(...(await query.limit(MAX_COUNTED + 1).get()))
    if (children.length > MAX_COUNTED) break
  }
  return children
}

function identityOf({ name, primaryKey }: TableInfo, values: Values): string {
  return toJson([
    name,
    ...(primaryKey.length > 0 ? primaryKey.map((part) => values[part]) : Object.values(values)).map((value) =>
      textOf({ type: 'other' }, value),
    ),
  ])
}

async function describe(access: Access, { table, effect, rows }: Dependents): Promise<Consequence> {
  const isMore = rows.size > MAX_COUNTED
  const count = Math.min(rows.size, MAX_COUNTED)
  const grant = access.find(table.name)
  if (!grant) {
    const isWithheld = access.site.resources.has(table.name)
    if (!isWithheld) return { effect, label: sentenceCase(table.name), count, isMore, examples: [] }
    return {
      effect: effect === 'blocks' ? effect : 'forbidden',
      label: null,
      count: null,
      isMore: false,
      examples: [],
    }
  }
  const { key, label } = grant.resource
  const tuples =
    key.length > 0 ? Array.from(rows.values(), (values) => key.map((field) => textOf(field, values[field.name]))) : []
  const examples = (await findBy(grant, key, tuples.slice(0, EXAMPLES), grant.query('with'))).map((row) => ({
    title: row.title,
    url: row.url(),
  }))
  const isForbidden =
    effect !== 'blocks' && !(await allowsAll(grant, effect === 'deleted' ? 'delete' : 'update', tuples, isMore))
  return { effect: isForbidden ? 'forbidden' : effect, label, count, isMore, examples }
}

async function allowsAll(
  grant: Grant,
  ability: 'update' | 'delete',
  keys: readonly (readonly string[])[],
  isMore: boolean,
): Promise<boolean> {
  const rule = grant.resource.options.can?.[ability] ?? true
  if (rule === false || (rule === true && !grant.isPartial)) return rule
  if (isMore || keys.length === 0) return false
  const found = await findBy(grant, grant.resource.key, keys, grant.query('with'))
  for (const { record } of found) if (!(await grant.allows(ability, record))) return false
  return found.length === keys.length
}
