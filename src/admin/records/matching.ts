import { parseValue, type Sql, sql, type Value } from '../../database/index.js'
import { CorvelError } from '../../support/index.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Field } from '../resources/field.js'
import type { Resource } from '../resources/resource.js'

/** SQLite takes at most 1,000 conditions in a chain. */
const BATCH = 500

export const NOTHING: Sql = sql`1 = 0`

export function columnOf({ name }: Resource, field: Field): Sql {
  return sql.column(field.name, name)
}

/** The stored values that some text could stand for. SQLite keeps any value in any column, so there it may be several. */
export function candidatesFor(resource: Resource, { type, column }: Field, text: string): Value[] {
  if (text.includes('\0') || type === 'json') return []
  const parsed = type === 'binary' ? Buffer.from(text, 'base64') : parseValue(column, text)
  if (resource.db.driver !== 'sqlite') return parsed === undefined ? [] : [parsed]
  const number = type === 'other' ? parseValue({ type: 'bigint', nullable: false }, text) : undefined
  return [parsed ?? text, ...(number === undefined ? [] : [number])]
}

/** Keeps the rows in which the fields have one of these lists of values, given as text. */
export function matching(
  query: AnyQuery,
  resource: Resource,
  fields: readonly Field[],
  tuples: readonly (readonly string[])[],
): AnyQuery {
  const among = (group: AnyQuery, field: Field, texts: readonly string[]): AnyQuery =>
    group.whereIn(
      columnOf(resource, field),
      texts.flatMap((text) => candidatesFor(resource, field, text)),
    )
  const [only, second] = fields
  if (only && !second) return query.restrict((all) => among(all, only, tuples.flat()))
  return query.restrict((all) =>
    tuples.reduce(
      (any, tuple) =>
        any.orWhere((one) => fields.reduce((each, field, index) => among(each, field, [tuple[index] ?? '']), one)),
      all.where(NOTHING),
    ),
  )
}

/** Splits a list into pieces that one query can match. */
export function batchesOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  )
}

/** For `catch`: the engine refused a value from the URL as one that its column could never hold. */
export function ifNothingCouldMatch<Nothing>(nothing: Nothing): (error: unknown) => Nothing {
  return (error) => {
    if (error instanceof CorvelError && error.code === 'E_INVALID_VALUE') return nothing
    throw error
  }
}
