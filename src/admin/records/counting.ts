import { type Page, type PageOptions, paginate, simplePaginate } from '../../pagination/index.js'
import type { Grant } from '../access/grant.js'
import type { AnyQuery } from '../resources/definition.js'
import { ifNothingCouldMatch } from './matching.js'
import { Row } from './row.js'

/** Counting stops here, so that a huge table costs no more than one of this size. */
export const MAX_COUNTED = 10_000

export interface Count {
  readonly total: number
  readonly precision: 'exact' | 'about' | 'at least'
}

export interface CountOptions {
  /** The query has all of the grant's rows, so the engine's estimate for the table may stand for it. */
  readonly isWhole?: boolean
  readonly isExact?: boolean
}

export async function countOf(
  grant: Grant,
  query: AnyQuery,
  { isWhole, isExact }: CountOptions = {},
  offset = 0,
): Promise<Count> {
  const most = offset + MAX_COUNTED
  const total = await (isExact ? query : query.unordered().limit(most + 1)).count().catch(ifNothingCouldMatch(0))
  if (isExact || total <= most) return { total, precision: 'exact' }
  const { db, name } = grant.resource
  const estimate = isWhole && !grant.isPartial ? await db.schema.estimateRows(name) : null
  return estimate !== null && estimate > total
    ? { total: estimate, precision: 'about' }
    : { total, precision: 'at least' }
}

/** `3,503`, `about 1,000,000` or `more than 10,000`. */
export function countText({ total, precision }: Count): string {
  if (precision === 'exact') return total.toLocaleString('en')
  if (precision === 'at least') return `more than ${(total - 1).toLocaleString('en')}`
  return `about ${total.toLocaleString('en', { maximumSignificantDigits: 3 })}`
}

/** One numbered page. Where the count is no exact one, every page can still be reached from the one before. */
export async function pageOf(
  grant: Grant,
  query: AnyQuery,
  options: PageOptions & CountOptions,
): Promise<{ records: Page<Row>; count: Count }> {
  const page = query.simplePaginate(options)
  const { data, meta } = await (options.isWhole
    ? page
    : page.catch(ifNothingCouldMatch(await simplePaginate<never>([], options))))
  const count = await countOf(grant, query, options, data.length > 0 ? (meta.currentPage - 1) * meta.perPage : 0)
  const rows = data.map((record) => new Row(grant, record))
  return { records: await paginate({ total: () => count.total, slice: () => rows }, options), count }
}
