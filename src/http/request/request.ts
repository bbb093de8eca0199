import { randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import { parse as parseCookies } from 'cookie'
import type { Awaitable } from '../../support/index.js'
import type { Outgoing } from '../replies/outgoing.js'
import type { HttpSettings } from '../settings.js'
import { preferenceOf } from './accept.js'
import { type Fields, nestFields } from './nested-names.js'

/** A request as a server hands it over. Node's own is one. */
export interface Incoming extends Readable {
  readonly method?: string
  readonly url?: string
  readonly headers: IncomingHttpHeaders
  readonly socket: { readonly remoteAddress?: string; readonly encrypted?: boolean }
}

/** One request. Each part is parsed when it is first asked for. */
export class HttpRequest {
  readonly incoming: Incoming
  readonly settings: HttpSettings
  readonly method: string
  /** The path and the query string, as they were sent. */
  readonly url: string
  /** The path, still percent-encoded. */
  readonly path: string
  /** The parsed body, before any validation. With no body it is `{}`. */
  body: unknown = {}
  /** Whether the reply may be a page or JSON, as the client prefers. `ajaxify()` sets it. */
  negotiates = false
  #id: string | undefined
  #searchParams: URLSearchParams | undefined
  #query: Fields | undefined
  #cookies: Record<string, string | undefined> | undefined
  #finishers: ((outgoing: Outgoing) => Awaitable<void>)[] | undefined

  constructor(incoming: Incoming, settings: HttpSettings) {
    const { url = '/' } = incoming
    this.incoming = incoming
    this.settings = settings
    this.method = incoming.method ?? 'GET'
    // A client that thinks it talks to a proxy sends the whole URL.
    this.url = url.startsWith('/') ? url : url.replace(/^\w+:\/\/[^/?]*\/?/, '/')
    const mark = this.url.indexOf('?')
    this.path = mark < 0 ? this.url : this.url.slice(0, mark)
  }

  /** Random, and in every log line about this request. */
  get id(): string {
    this.#id ??= randomUUID()
    return this.#id
  }

  /** The query string, flat. */
  get searchParams(): URLSearchParams {
    this.#searchParams ??= new URLSearchParams(this.url.slice(this.path.length))
    return this.#searchParams
  }

  /** The query string, with names such as `filter[name]` nested. */
  get query(): Fields {
    this.#query ??= nestFields(this.searchParams, this.settings.limits)
    return this.#query
  }

  /** The body's media type, in lower case and without its parameters. */
  get contentType(): string {
    return (this.header('content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase()
  }

  /** Whether the client asked for JSON: in `Accept`, with `X-Requested-With: XMLHttpRequest`, or with `?ajaxify`. */
  get wantsJson(): boolean {
    return (
      this.header('x-requested-with')?.toLowerCase() === 'xmlhttprequest' ||
      (this.url.includes('ajaxify') && this.searchParams.has('ajaxify')) ||
      preferenceOf(this.header('accept')) === 'json'
    )
  }

  /** A route that serves pages answers errors as it answers the rest. Any other gives a page only to who asks for one. */
  get takesJsonErrors(): boolean {
    return this.wantsJson || (!this.negotiates && preferenceOf(this.header('accept')) !== 'html')
  }

  header(name: string): string | undefined {
    const value = this.incoming.headers[name.toLowerCase()]
    return Array.isArray(value) ? value.join(', ') : typeof value === 'string' ? value : undefined
  }

  cookie(name: string): string | undefined {
    this.#cookies ??= parseCookies(this.header('cookie') ?? '')
    return this.#cookies[name]
  }

  /** Calls back with the status and headers just before they are sent, whether the request succeeded or threw. */
  beforeSend(finisher: (outgoing: Outgoing) => Awaitable<void>): void {
    this.#finishers ??= []
    this.#finishers.push(finisher)
  }

  /** Takes the next callback of `beforeSend`, the latest first. Each is run once. */
  nextFinisher(): ((outgoing: Outgoing) => Awaitable<void>) | undefined {
    return this.#finishers?.pop()
  }
}
