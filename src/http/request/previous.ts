import { setCookie } from '../cookies.js'
import type { Outgoing } from '../replies/outgoing.js'
import { preferenceOf } from './accept.js'
import { Address, isLocalPath } from './address.js'
import type { HttpRequest } from './request.js'

// For a browser that sends no Referer. It is a cookie of its own, so that a page costs no visit to the session store.
const COOKIE = 'corvel_page'
const MAX_LENGTH = 2000

/** The page that the request came from, or else the last that this browser was shown. Never another site's. */
export function previousOf(request: HttpRequest): Address | undefined {
  const referer = URL.parse(request.header('referer') ?? '')
  const path = [
    referer && request.isOwnOrigin(referer.origin) && referer.pathname + referer.search,
    request.cookie(COOKIE),
  ].find(isLocalPath)
  return path === undefined ? undefined : new Address(path)
}

/** Whether a person is going to this page, as opposed to a script, an image or a prefetch asking for it. */
export function isNavigation(request: HttpRequest): boolean {
  if (request.method !== 'GET' || request.wantsJson || isPrefetch(request)) return false
  const destination = request.header('sec-fetch-dest')
  return destination === undefined ? preferenceOf(request.header('accept')) === 'html' : destination === 'document'
}

export function isPrefetch(request: HttpRequest): boolean {
  return ['sec-purpose', 'x-sec-purpose', 'purpose'].some((name) => request.header(name)?.includes('prefetch'))
}

export function rememberPage(request: HttpRequest, outgoing: Outgoing): void {
  const { url } = request
  if (outgoing.status === 200 && url.length <= MAX_LENGTH && isNavigation(request) && request.cookie(COOKIE) !== url)
    setCookie(outgoing, request, COOKIE, url)
}
