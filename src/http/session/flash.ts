import { type Awaitable, currentRequest, digestOf, isPlainObject } from '../../support/index.js'
import type { FieldErrors } from '../../validation/index.js'
import { clearCookie, setCookie } from '../cookies.js'
import type { Outgoing } from '../replies/outgoing.js'
import { exchangeOf } from '../request/exchange.js'
import type { Fields } from '../request/nested-names.js'
import { isNavigation, isPrefetch } from '../request/previous.js'
import { HttpRequest } from '../request/request.js'
import { isSecret } from '../request/secrets.js'
import { sessionOf } from './session.js'

const KEY = 'corvel.flash'
// Says that flash data is waiting, and for which path. Without it, every page would have to ask the store.
const COOKIE = 'corvel_flash'

/** A form that failed: its name, its faults, and what was typed into it. */
export interface FailedForm {
  readonly name?: unknown
  readonly errors: FieldErrors
  readonly old: Fields
}

export interface Flashed {
  readonly data: Readonly<Record<string, unknown>>
  readonly form?: FailedForm
}

/** What the redirect that led to this page flashed under a key. For use in views. */
export function flash<Value = string>(key: string): Value | undefined {
  const data = flashedHere()?.data ?? {}
  return Object.hasOwn(data, key) ? (data[key] as Value) : undefined
}

export function flashedHere(): Flashed | undefined {
  const request = currentRequest.get()
  return request instanceof HttpRequest ? request[exchangeOf].flashed : undefined
}

export function leaveFlash(request: HttpRequest, outgoing: Outgoing, target: string, flashed: Flashed): void {
  sessionOf(request).set(KEY, flashed)
  setCookie(outgoing, request, COOKIE, markOf(URL.parse(target, `http://site${request.url}`)?.pathname ?? ''))
}

/** Takes the waiting flash for a page that is about to be rendered, unless the page is only a background request's. */
export function takeFlash(request: HttpRequest): Awaitable<void> {
  const mark = request.cookie(COOKIE)
  if (mark === undefined || request[exchangeOf].flashed) return
  // A script that follows a redirect, as Turbo does, is known by where it arrives.
  const isArriving = request.method === 'GET' && mark === markOf(request.path) && !isPrefetch(request)
  if (!isArriving && !isNavigation(request)) return

  const session = sessionOf(request)
  return session.get<Flashed>(KEY).then((flashed) => {
    request[exchangeOf].flashed = flashed
    if (flashed) session.delete(KEY)
    request.beforeSend((outgoing) => {
      clearCookie(outgoing, request, COOKIE)
      // The Back button must not show it a second time.
      outgoing.headers['cache-control'] = 'no-store'
    })
  })
}

/** A request's input, with `null` for its secrets and its files. */
export function oldInputOf(request: HttpRequest): Fields {
  const declared = [request[exchangeOf].formFields?.secrets].flat()
  // What a ticked box sends is no secret, whatever its name.
  const isWithheld = (key: string, item: unknown): boolean =>
    (isSecret(key) || declared.includes(key)) && item !== 'true'
  const kept = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(kept)
    if (!isPlainObject(value)) return typeof value === 'object' ? null : value
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, isWithheld(key, item) ? null : kept(item)]),
    )
  }
  return isPlainObject(request.body) ? (kept(request.body) as Fields) : {}
}

function markOf(path: string): string {
  return digestOf(path.replace(/\/$/, '')).slice(0, 12)
}
