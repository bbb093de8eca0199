import { unescape as decode } from 'node:querystring'

/** A place in this site: a path and a query string. */
export class Address {
  /** As it was sent. */
  readonly url: string
  /** Still percent-encoded. */
  readonly path: string
  #searchParams: URLSearchParams | undefined

  constructor(url: string) {
    const mark = url.indexOf('?')
    this.url = url
    this.path = mark < 0 ? url : url.slice(0, mark)
  }

  /** The query string, flat. */
  get searchParams(): URLSearchParams {
    this.#searchParams ??= new URLSearchParams(this.url.slice(this.path.length))
    return this.#searchParams
  }

  /** The parts of the path, split first and then decoded. */
  get segments(): string[] {
    return this.path
      .split('/')
      .filter(Boolean)
      .map((segment) => decode(segment))
  }

  /** One part of the path, counted from 1. */
  segment(position: number): string | undefined {
    return this.segments[position - 1]
  }

  toString(): string {
    return this.url
  }
}

/** Whether a browser would take the text for a path on the same site. It reads `//host` and `/\host` as another. */
export function isLocalPath(text: unknown): text is string {
  return typeof text === 'string' && /^\/(?![/\\])[!-~]*$/.test(text)
}
