import { HttpError } from '../errors/http-error.js'
import { exchangeOf } from '../request/exchange.js'
import type { HttpRequest } from '../request/request.js'
import type { Middleware } from '../routing/context.js'
import { sessionOf } from '../session/session.js'

export interface CsrfOptions {
  /** Other sites that may send requests here, as `https://app.example.com`. */
  readonly origins?: readonly string[]
}

const SAFE = ['GET', 'HEAD', 'OPTIONS']
// What a page can make a browser send to any site, with no preflight.
const SIMPLE_TYPES = ['', 'application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain']

/** Refuses, with 403, a write that another site made the visitor's browser send. */
export function csrf(options: CsrfOptions = {}): Middleware {
  return function csrf({ request }, next) {
    assertNotForged(request, options)
    return next()
  }
}

export function assertNotForged(request: HttpRequest, { origins = [] }: CsrfOptions = {}): void {
  const exchange = request[exchangeOf]
  exchange.isGenuine ||= SAFE.includes(request.method) || isGenuine(request, origins)
  if (exchange.isGenuine) return
  throw new HttpError(403, 'This request did not come from a page of this site. Reload the page, and try again.', {
    code: 'E_CSRF',
  })
}

/** The browser's own word on where a request comes from decides, where there is one. Otherwise the token does. */
function isGenuine(request: HttpRequest, origins: readonly string[]): boolean {
  const [site, origin] = [request.header('sec-fetch-site'), request.header('origin')]
  if (site === 'same-origin' || site === 'none' || (origin !== undefined && origins.includes(origin))) return true
  if (site !== undefined) return false
  if (origin !== undefined && origin !== 'null') return request.isOwnOrigin(origin)

  const token = request.header('x-csrf-token') ?? request[exchangeOf].formFields?.token
  if (token !== undefined) return sessionOf(request).isCsrfToken(token)
  const needsPreflight =
    request.incoming.method !== 'POST' ||
    !SIMPLE_TYPES.includes(request.contentType) ||
    request.header('x-requested-with') !== undefined
  return origin === undefined && needsPreflight
}
