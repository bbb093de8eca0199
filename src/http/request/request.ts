import { randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import { parse as parseCookies } from 'cookie'
import { facade } from '../../container/index.js'
import { type Awaitable, CorvelError, currentRequest, isPlainObject, valueAt } from '../../support/index.js'
import { decrypt, unsign } from '../cookies.js'
import type { Outgoing } from '../replies/outgoing.js'
import type { HttpSettings } from '../settings.js'
import { preferenceOf } from './accept.js'
import { Address } from './address.js'
import { Exchange, exchangeOf } from './exchange.js'
import { type Fields, nestFields } from './nested-names.js'
import { previousOf } from './previous.js'
import { clientAddress } from './proxies.js'

/** A request as a server hands it over. Node's own is one. */
export interface Incoming extends Readable {
  readonly method?: string
  readonly url?: string
  readonly headers: IncomingHttpHeaders
  readonly socket: { readonly remoteAddress?: string; readonly encrypted?: boolean }
}

/** One request. Each part is parsed when it is first asked for. */
export class HttpRequest extends Address {
  readonly incoming: Incoming
  /** @internal */
  readonly settings: HttpSettings
  readonly [exchangeOf]: Exchange = new Exchange()
  /** The method, after any `_method` in a form. */
  method: string
  /** The parsed body, before any validation. With no body it is `{}`. Middleware may replace it. */
  body: unknown = {}
  /** The body's bytes, as a webhook's signature needs them. Absent for a multipart body. */
  rawBody: Buffer | undefined
  #id: string | undefined
  #query: Fields | undefined
  #cookies: Record<string, string | undefined> | undefined

  /** @private The app makes it. */
  constructor(incoming: Incoming, settings: HttpSettings) {
    const { url = '/' } = incoming
    // A client that thinks it talks to a proxy sends the whole URL.
    super(url.startsWith('/') ? url : url.replace(/^\w+:\/\/[^/?]*\/?/, '/'))
    this.incoming = incoming
    this.settings = settings
    this.method = incoming.method ?? 'GET'
  }

  /** Random, and in every log line about this request. */
  get id(): string {
    this.#id ??= randomUUID()
    return this.#id
  }

  /** The query string, with names such as `filter[name]` nested. Middleware may replace it. */
  get query(): Fields {
    this.#query ??= nestFields(
      [...this.searchParams].filter(([name]) => name !== 'ajaxify'),
      { ...this.settings.limits, ...this[exchangeOf].route?.options.limits },
    )
    return this.#query
  }

  set query(fields: Fields) {
    this.#query = fields
  }

  /** The query's fields and the body's together. The body wins. */
  all(): Fields {
    return { ...this.query, ...(isPlainObject(this.body) && this.body) }
  }

  /** One field of `all()`. A nested one is `address.city`. */
  input(name: string, fallback?: unknown): unknown {
    const fields = this.all()
    const value = Object.hasOwn(fields, name) ? fields[name] : valueAt(fields, name.split('.'))
    return value === undefined ? fallback : value
  }

  /** Those of the named fields that were sent. */
  only<Name extends string>(...names: (Name | readonly Name[])[]): { [Key in Name]?: unknown } {
    const wanted: readonly unknown[] = names.flat()
    return Object.fromEntries(Object.entries(this.all()).filter(([name]) => wanted.includes(name))) as {
      [Key in Name]?: unknown
    }
  }

  /** The page that the visitor came from, with its own `segment()`. It is never another site's. */
  get previous(): Address | undefined {
    return previousOf(this)
  }

  header(name: string): string | undefined {
    const value = this.incoming.headers[name.toLowerCase()]
    return Array.isArray(value) ? value.join(', ') : typeof value === 'string' ? value : undefined
  }

  /** The body's media type, in lower case and without its parameters. */
  get contentType(): string {
    return (this.header('content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase()
  }

  get isForm(): boolean {
    return this.contentType === 'application/x-www-form-urlencoded' || this.contentType === 'multipart/form-data'
  }

  /** Whether the client asked for JSON: in `Accept`, with `X-Requested-With: XMLHttpRequest`, or with `?ajaxify`. */
  get wantsJson(): boolean {
    return (
      this.header('x-requested-with')?.toLowerCase() === 'xmlhttprequest' ||
      (this.url.includes('ajaxify') && this.searchParams.has('ajaxify')) ||
      preferenceOf(this.header('accept')) === 'json'
    )
  }

  /** The client's address. Forwarding headers count only from a proxy in `trustProxy`. */
  get ip(): string {
    return clientAddress(
      this.incoming.socket.remoteAddress ?? '',
      this.header('x-forwarded-for'),
      this.settings.isTrustedProxy,
    )
  }

  get host(): string {
    return (this.#forwarded('host') ?? this.header('host') ?? '').toLowerCase()
  }

  get isSecure(): boolean {
    return (
      this.incoming.socket.encrypted === true ||
      this.#forwarded('proto') === 'https' ||
      this.settings.url?.startsWith('https:') === true
    )
  }

  /** Whether an origin such as `https://example.com` is this site. @internal */
  isOwnOrigin(origin: string): boolean {
    return (
      origin === this.settings.url ||
      origin === `https://${this.host}` ||
      (!this.isSecure && origin === `http://${this.host}`)
    )
  }

  cookie(name: string): string | undefined {
    this.#cookies ??= parseCookies(this.header('cookie') ?? '')
    return this.#cookies[name]
  }

  /** Gives nothing for a cookie that was changed, or has expired. */
  signedCookie(name: string): string | undefined {
    return unsign(this.settings.keyring, name, this.cookie(name))
  }

  encryptedCookie(name: string): string | undefined {
    return decrypt(this.settings.keyring, name, this.cookie(name))
  }

  /** Calls back with the status and headers just before they are sent, whether the request succeeded or threw. */
  beforeSend(finisher: (outgoing: Outgoing) => Awaitable<void>): void {
    this[exchangeOf].addFinisher(finisher)
  }

  /** A proxy adds its own value last. Any before it came from the client. */
  #forwarded(name: string): string | undefined {
    const peer = this.incoming.socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '') ?? ''
    return this.settings.isTrustedProxy(peer, 0)
      ? this.header(`x-forwarded-${name}`)?.split(',').at(-1)?.trim()
      : undefined
  }
}

/** The current request. */
export const Request: HttpRequest = facade(HttpRequest)

export function requestInFlight(): HttpRequest {
  const request = currentRequest.get()
  if (request instanceof HttpRequest) return request
  throw new CorvelError('E_NO_REQUEST', 'There is no request here. Use this in a handler, middleware or a view.')
}
