import { type Awaitable, CorvelError, kindOf } from '../support/index.js'

/** A place in a sorted list: the values that an item is sorted by. */
export type Position = readonly (string | number | bigint | Buffer | null)[]

export interface Seek {
  /** Where to start, leaving that item out. `null` is the start of the list. */
  readonly from: Position | null
  /** Walk towards the start of the list, giving the nearest item first. */
  readonly backwards: boolean
  readonly limit: number
}

export interface Positioned<Item> {
  readonly item: Item
  readonly position: Position
}

/** An adapter that makes anything pageable: a search index, a remote API. */
export interface PageSource<Item> {
  total(): Awaitable<number>
  slice(offset: number, limit: number): Awaitable<readonly Item[]>
  /** Finds items by position, for cursor pages. Without it, a cursor holds an offset. */
  seek?(seek: Seek): Awaitable<readonly Positioned<Item>[]>
  /** Names the sort order. A cursor that was made under another name is refused. */
  readonly order?: string
}

/** The method by which a query or a model offers its rows. */
export const pageSource: unique symbol = Symbol('pageSource')

/** An array, a query, a model or an adapter. */
export type Pageable<Item> = List<Item> | { [pageSource](): PageSource<Item> } | PageSource<Item> | ModelOf<Item>

/** An array's own `slice` would leave the parameters of an adapter's without types. */
type List<Item> = Omit<readonly Item[], 'slice'>

/** A model's class. Its statics are inherited, so only its constructor knows the type of its records. */
type ModelOf<Item> = { new (): Item; [pageSource](): unknown }

export function sourceOf<Item>(list: Pageable<Item>): PageSource<Item> {
  if (Array.isArray(list)) {
    return { total: () => list.length, slice: (offset, limit) => list.slice(offset, offset + limit) }
  }
  if (Object(list) === list) {
    if (pageSource in list) return list[pageSource]() as PageSource<Item>
    if ('total' in list && typeof list.total === 'function' && typeof list.slice === 'function') return list
  }
  throw new CorvelError(
    'E_NOT_PAGEABLE',
    `Cannot paginate ${kindOf(list)}. Pass an array, a query, a model or { total(), slice(offset, limit) }.`,
  )
}
