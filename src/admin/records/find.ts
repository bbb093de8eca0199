import { HttpError, type HttpRequest } from '../../http/index.js'
import { grantFor } from '../access/access.js'
import type { Grant } from '../access/grant.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Field } from '../resources/field.js'
import type { Reference } from '../resources/relations.js'
import { decodeKey } from './key.js'
import { batchesOf, ifNothingCouldMatch, matching } from './matching.js'
import { Row } from './row.js'

export async function rowsOf(grant: Grant, query: AnyQuery): Promise<Row[]> {
  return (await query.get().catch(ifNothingCouldMatch([]))).map((record) => new Row(grant, record))
}

/** The rows in which the fields have one of these lists of values. */
export async function findBy(
  grant: Grant,
  fields: readonly Field[],
  tuples: readonly (readonly string[])[],
  query = grant.query(),
): Promise<Row[]> {
  const rows: Row[] = []
  for (const batch of batchesOf(tuples))
    rows.push(...(await rowsOf(grant, matching(query, grant.resource, fields, batch))))
  return rows
}

/** The rows with these keys, as URLs have them. */
export function findByKeys(grant: Grant, keys: readonly string[], query?: AnyQuery): Promise<Row[]> {
  const { key } = grant.resource
  return findBy(
    grant,
    key,
    keys.map((each) => decodeKey(each, key.length)).filter((parts) => parts !== undefined),
    query,
  )
}

/** @throws {HttpError} 404, unless every key finds a row. */
export async function findAllOrFail(grant: Grant, keys: readonly string[], query?: AnyQuery): Promise<Row[]> {
  const wanted = [...new Set(keys)]
  const rows = await findByKeys(grant, wanted, query)
  if (rows.length >= wanted.length) return rows
  throw new HttpError(404, `There is no such record in "${grant.resource.label}".`)
}

/** The record in a route's path. `?trash=1` looks in the trash. To change it, lock it inside a transaction. */
export async function rowFor(context: { readonly request: HttpRequest }, { lock = false } = {}): Promise<Row> {
  const grant = grantFor(context)
  const { path, searchParams } = context.request
  const query = grant.query(searchParams.get('trash') ? 'only' : 'without')
  // The parts are split before they are decoded, so that one may hold a comma.
  const [row] = await findAllOrFail(grant, [path.split('/')[5] ?? ''], lock ? query.forUpdate() : query)
  return row as Row
}

/** Reads what the rows' foreign keys point at, in one query for each key. */
export async function withParents(grant: Grant, rows: readonly Row[], shown = grant.fields): Promise<void> {
  for (const reference of grant.references.filter(({ fields }) => fields.some((field) => shown.includes(field)))) {
    const { fields, to, targets } = reference
    const linked = rows.filter((row) => isLinked(row, reference))
    const tuples = new Map(linked.map((row) => [identityOf(row, fields), fields.map((field) => row.text(field))]))
    const parents = await findBy(grant.access.findOrFail(to.name), targets, [...tuples.values()])
    const byIdentity = new Map(parents.map((parent) => [identityOf(parent, targets), parent]))
    for (const row of linked) {
      const parent = byIdentity.get(identityOf(row, fields))
      // A column of a composite key may have a parent of its own, which names it better.
      if (parent)
        for (const field of fields) if (fields.length === 1 || !row.parents.has(field)) row.parents.set(field, parent)
    }
  }
}

/** Whether a row points at something through a foreign key. */
function isLinked(row: Row, { fields, type }: Reference): boolean {
  return fields.every((field) => row.get(field) !== null) && (!type || row.get(type.field) === type.name)
}

function identityOf(row: Row, fields: readonly Field[]): string {
  return JSON.stringify(fields.map((field) => row.text(field)))
}
