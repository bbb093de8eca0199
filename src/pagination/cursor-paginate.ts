import { decodeCursor, encodeCursor, InvalidCursorError } from './cursor.js'
import { type CursorOptions, ListAddress, pageSize } from './options.js'
import { type CursorPage, Page } from './page.js'
import { type Pageable, type PageSource, type Positioned, type Seek, sourceOf } from './source.js'

/**
 * The page that follows or precedes a cursor. On a query it stays right while rows come and go.
 *
 * @throws {InvalidCursorError} when the cursor was changed, or made for another sort order.
 */
export async function cursorPaginate<Item>(
  list: Pageable<Item>,
  options: CursorOptions = {},
): Promise<CursorPage<Item>> {
  const source = sourceOf(list)
  const order = source.order ?? ''
  const address = new ListAddress(options, 'cursor')
  const perPage = pageSize(options)
  const text = options.cursor === undefined ? address.position : options.cursor
  const cursor = text ? decodeCursor(text, order) : undefined
  const backwards = cursor?.backwards ?? false

  const seek: Seek = { from: cursor?.position ?? null, backwards, limit: perPage + 1 }
  const found = await (source.seek ? source.seek(seek) : seekByOffset(source, seek))
  const entries = backwards ? found.slice(0, perPage).reverse() : found.slice(0, perPage)

  const hasMore = found.length > perPage
  const [hasPrevious, hasNext] = backwards ? [hasMore, true] : [cursor !== undefined, hasMore]
  const [first, last] = [entries[0], entries.at(-1)]
  const prevCursor = hasPrevious && first ? encodeCursor({ position: first.position, backwards: true }, order) : null
  const nextCursor = hasNext && last ? encodeCursor({ position: last.position, backwards: false }, order) : null

  return new Page(
    entries.map(({ item }) => item),
    { perPage, nextCursor, prevCursor },
    {
      first: address.at(null),
      // The rows beyond a cursor may be gone by now; an empty page still leads back to the list.
      prev: prevCursor ? address.at(prevCursor) : cursor && !first ? address.at(null) : null,
      next: nextCursor && address.at(nextCursor),
      last: null,
    },
    address,
  )
}

async function seekByOffset<Item>(source: PageSource<Item>, seek: Seek): Promise<Positioned<Item>[]> {
  const [index] = seek.from ?? [-1]
  if (typeof index !== 'number' || !Number.isSafeInteger(index) || (seek.from && index < 0)) {
    throw new InvalidCursorError()
  }
  const offset = seek.backwards ? Math.max(0, index - seek.limit) : index + 1
  const items = await source.slice(offset, seek.backwards ? index - offset : seek.limit)
  const entries = items.map((item, step) => ({ item, position: [offset + step] }))
  return seek.backwards ? entries.reverse() : entries
}
