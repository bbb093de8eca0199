import { currentRequest } from '../support/index.js'

const DEFAULT_PER_PAGE = 20
const DEFAULT_MAX_PER_PAGE = 100

/** Numbers may come straight from a request: whatever is no positive whole number gives the default. */
interface CommonOptions {
  /** Default 20. */
  readonly perPage?: number | string | null
  /** The cap on `perPage`. Default 100. */
  readonly maxPerPage?: number
  /** The query parameter that holds the position. Give each paginator on a page its own. */
  readonly parameter?: string
  /** The address that links are made from. Default: the current request's. */
  readonly url?: string
}

export interface PageOptions extends CommonOptions {
  /** Default: the request's `page` parameter. */
  readonly page?: number | string | null
}

export interface CursorOptions extends CommonOptions {
  /** Default: the request's `cursor` parameter. `null` is the first page. */
  readonly cursor?: string | null
}

/** The address of a list, and the one query parameter in it that a paginator owns. */
export class ListAddress {
  readonly parameter: string
  readonly #base: string
  readonly #query: URLSearchParams

  constructor(options: CommonOptions, defaultParameter: string) {
    const [, base = '', query] = /^([^?#]*)(?:\?([^#]*))?/.exec(options.url ?? currentRequest.get()?.url ?? '') ?? []
    this.parameter = options.parameter ?? defaultParameter
    // A browser reads a path that starts with two slashes as another site.
    this.#base = base.replace(/^[/\\]+/, '/')
    this.#query = new URLSearchParams(query)
  }

  get position(): string | null {
    return this.#query.get(this.parameter)
  }

  /** The same address at another position, or at none. */
  at(position: string | number | null): string {
    const query = new URLSearchParams(this.#query)
    if (position === null) query.delete(this.parameter)
    else query.set(this.parameter, String(position))
    return query.size > 0 || !this.#base ? `${this.#base}?${query}` : this.#base
  }
}

export function pageSize({ perPage, maxPerPage }: CommonOptions): number {
  return Math.min(positiveInteger(perPage) ?? DEFAULT_PER_PAGE, positiveInteger(maxPerPage) ?? DEFAULT_MAX_PER_PAGE)
}

export function pageNumber({ page }: PageOptions, address: ListAddress, perPage: number): number {
  const number = positiveInteger(page ?? address.position) ?? 1
  return Number.isSafeInteger(number * perPage + 1) ? number : 1
}

function positiveInteger(value: unknown): number | undefined {
  const number = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value
  return typeof number === 'number' && Number.isInteger(number) && number > 0 ? number : undefined
}
