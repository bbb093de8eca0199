import { validateHeaderName, validateHeaderValue } from 'node:http'
import { type Awaitable, andThen, CorvelError } from '../../support/index.js'
import { type CookieOptions, setCookie } from '../cookies.js'
import type { HttpRequest } from '../request/request.js'
import { type HeaderValues, type Outgoing, percentEncoded, setHeader } from './outgoing.js'

const NO_HEADERS: Readonly<HeaderValues> = {}
const NO_COOKIES: readonly never[] = []

/** What a handler answers with. It is a value: each method gives another, and nothing is rendered until it is sent. */
export abstract class Reply {
  /** Absent until it is set: each kind of reply has its own default. */
  readonly status: number | undefined = undefined
  readonly headers: Readonly<HeaderValues> = NO_HEADERS
  readonly cookies: readonly (readonly [name: string, value: string, options?: CookieOptions])[] = NO_COOKIES

  withStatus(status: number): this {
    return this.copy({ status: checkedStatus(status) })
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
    return this.copy({ cookies: [...this.cookies, [name, value, options]] })
  }

  withoutCookie(name: string, options?: Pick<CookieOptions, 'domain' | 'path'>): this {
    return this.withCookie(name, '', { ...options, maxAgeSeconds: 0 })
  }

  /** Has the browser save the body under a name, rather than show it. */
  download(name: string): this {
    const plain = name.replace(/[^\w .()-]/g, '_')
    return this.withHeader(
      'content-disposition',
      `attachment; filename="${plain}"; filename*=UTF-8''${percentEncoded(name, /[^\w.-]+/g)}`,
    )
  }

  /** Gives the status, headers and body to send. The server calls it. @internal */
  render(request: HttpRequest): Awaitable<Outgoing> {
    return andThen(this.content(request), (outgoing) => {
      for (const name in this.headers) setHeader(outgoing.headers, name, this.headers[name] as string)
      for (const cookie of this.cookies) setCookie(outgoing, request, ...cookie)
      outgoing.reply = this
      return outgoing
    })
  }

  protected abstract content(request: HttpRequest): Awaitable<Outgoing>

  protected copy<Next = this>(change: object): Next {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, change)
  }
}

export function checkedStatus(status: number): number {
  if (Number.isInteger(status) && status >= 200 && status <= 599) return status
  throw new CorvelError('E_INVALID_REPLY', `A status is a whole number from 200 to 599, not ${status}.`)
}
