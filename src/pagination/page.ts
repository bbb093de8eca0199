import type { ListAddress } from './options.js'

export interface PageLinks {
  readonly first: string
  readonly prev: string | null
  readonly next: string | null
  /** `null` where nothing was counted. */
  readonly last: string | null
}

export interface SimplePageMeta {
  readonly perPage: number
  readonly currentPage: number
  /** The position of the page's first item, counted from 1; `null` on an empty page. */
  readonly from: number | null
  readonly to: number | null
}

export interface PageMeta extends SimplePageMeta {
  readonly total: number
  readonly lastPage: number
}

export interface CursorPageMeta {
  readonly perPage: number
  readonly nextCursor: string | null
  readonly prevCursor: string | null
}

/** One page of a list. Iterate over it for its items. */
export class Page<Item, Meta = PageMeta> implements Iterable<Item> {
  readonly data: Item[]
  readonly meta: Meta
  readonly links: PageLinks
  readonly #address: ListAddress

  constructor(data: Item[], meta: Meta, links: PageLinks, address: ListAddress) {
    this.data = data
    this.meta = meta
    this.links = links
    this.#address = address
  }

  /** The query parameter that holds this list's position. */
  get parameter(): string {
    return this.#address.parameter
  }

  /** The link to a page number, or to a cursor. */
  url(position: number | string): string {
    return this.#address.at(position)
  }

  /** The same page, with each item changed. */
  map<Mapped>(change: (item: Item, index: number) => Mapped): Page<Mapped, Meta> {
    return new Page(this.data.map(change), this.meta, this.links, this.#address)
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.data[Symbol.iterator]()
  }

  toJSON(): { data: Item[]; meta: Meta; links: PageLinks } {
    return { data: this.data, meta: this.meta, links: this.links }
  }
}

/** A page that knows whether another follows, but not how many. */
export type SimplePage<Item> = Page<Item, SimplePageMeta>

/** A page that is found by where the one before it ended. */
export type CursorPage<Item> = Page<Item, CursorPageMeta>
