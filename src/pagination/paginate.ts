import { ListAddress, type PageOptions, pageNumber, pageSize } from './options.js'
import { Page, type PageLinks, type SimplePage } from './page.js'
import { type Pageable, sourceOf } from './source.js'

/**
 * One numbered page of a list, with its total. A page past the end is empty.
 *
 * @example
 * await paginate([1, 2, 3], { page: 1, perPage: 2 })
 */
export async function paginate<Item>(list: Pageable<Item>, options: PageOptions = {}): Promise<Page<Item>> {
  const source = sourceOf(list)
  const { address, perPage, currentPage, offset } = locate(options)
  const total = await source.total()
  const data = offset < total ? [...(await source.slice(offset, perPage))] : []
  const lastPage = Math.max(1, Math.ceil(total / perPage))
  const links: PageLinks = {
    first: address.at(1),
    prev: currentPage > 1 ? address.at(Math.min(currentPage - 1, lastPage)) : null,
    next: currentPage < lastPage ? address.at(currentPage + 1) : null,
    last: address.at(lastPage),
  }
  return new Page(data, { total, perPage, currentPage, lastPage, ...span(offset, data) }, links, address)
}

/** One numbered page of a list, without the cost of counting it. */
export async function simplePaginate<Item>(list: Pageable<Item>, options: PageOptions = {}): Promise<SimplePage<Item>> {
  const { address, perPage, currentPage, offset } = locate(options)
  const found = await sourceOf(list).slice(offset, perPage + 1)
  const data = found.slice(0, perPage)
  const links: PageLinks = {
    first: address.at(1),
    prev: currentPage > 1 ? address.at(currentPage - 1) : null,
    next: found.length > perPage ? address.at(currentPage + 1) : null,
    last: null,
  }
  return new Page(data, { perPage, currentPage, ...span(offset, data) }, links, address)
}

function locate(options: PageOptions): { address: ListAddress; perPage: number; currentPage: number; offset: number } {
  const address = new ListAddress(options, 'page')
  const perPage = pageSize(options)
  const currentPage = pageNumber(options, address, perPage)
  return { address, perPage, currentPage, offset: (currentPage - 1) * perPage }
}

function span(offset: number, data: readonly unknown[]): { from: number | null; to: number | null } {
  return data.length > 0 ? { from: offset + 1, to: offset + data.length } : { from: null, to: null }
}
