import { validateHeaderName, validateHeaderValue } from 'node:http'
import { type SerializeOptions, serialize } from 'cookie'
import { type Awaitable, andThen, CorvelError } from '../../support/index.js'
import type { HttpRequest } from '../request/request.js'
import { type HeaderValues, type Outgoing, setHeader } from './outgoing.js'

/** By default a cookie is for the whole site, `HttpOnly` and `SameSite=Lax`. */
export type CookieOptions = Pick<
  SerializeOptions,
  'domain' | 'expires' | 'httpOnly' | 'maxAge' | 'path' | 'sameSite' | 'secure'
>

const NO_HEADERS: Readonly<HeaderValues> = {}

/** What a handler answers with. It is a value: each method gives another, and nothing is rendered until it is sent. */
export abstract class Reply {
  /** Absent until it is set: each kind of reply has its own default. */
  readonly status: number | undefined = undefined
  readonly headers: Readonly<HeaderValues> = NO_HEADERS

  withStatus(status: number): this {
    if (Number.isInteger(status) && status >= 200 && status <= 599) return this.copy({ status })
    throw new CorvelError('E_INVALID_REPLY', `A status is a whole number from 200 to 599, not ${status}.`)
  }

  withHeader(name: string, value: string | number): this {
    return this.withHeaders({ [name]: value })
  }

  /** @throws if a name or a value could break out of its header. */
  withHeaders(more: Readonly<Record<string, string | number>>): this {
    const headers = { ...this.headers }
    for (const [name, value] of Object.entries(more)) {
      validateHeaderName(name)
      validateHeaderValue(name, String(value))
      setHeader(headers, name, String(value))
    }
    return this.copy({ headers })
  }

  withCookie(name: string, value: string, options?: CookieOptions): this {
    return this.withHeader(
      'set-cookie',
      serialize(name, value, { path: '/', httpOnly: true, sameSite: 'lax', ...options }),
    )
  }

  withoutCookie(name: string, options?: Pick<CookieOptions, 'domain' | 'path'>): this {
    return this.withCookie(name, '', { ...options, maxAge: 0 })
  }

  /** Gives the status, headers and body to send. The server calls it. */
  render(request: HttpRequest): Awaitable<Outgoing> {
    return andThen(this.content(request), (outgoing) => {
      for (const name in this.headers) setHeader(outgoing.headers, name, this.headers[name] as string)
      return outgoing
    })
  }

  protected abstract content(request: HttpRequest): Awaitable<Outgoing>

  protected copy(change: object): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, change)
  }
}
