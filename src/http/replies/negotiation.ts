import { preferenceOf } from '../request/accept.js'
import { exchangeOf } from '../request/exchange.js'
import type { HttpRequest } from '../request/request.js'
import { jsonContent } from './json.js'
import type { Outgoing } from './outgoing.js'

export const NEGOTIATED_BY = 'Accept, X-Requested-With'

/** Whether a view or a redirect is to be answered in its JSON form. */
export function takesJson(request: HttpRequest): boolean {
  return request[exchangeOf].negotiates && request.wantsJson
}

/** A route that serves pages answers errors as it answers the rest. Any other gives a page only to who asks for one. */
export function takesJsonErrors(request: HttpRequest): boolean {
  return request.wantsJson || (!request[exchangeOf].negotiates && preferenceOf(request.header('accept')) !== 'html')
}

/** Browsers key their history by URL alone, so without `no-store` the Back button could show this in place of the page. */
export function negotiatedJson(value: unknown, status: number): Outgoing {
  const outgoing = jsonContent(value, status)
  Object.assign(outgoing.headers, { vary: NEGOTIATED_BY, 'cache-control': 'no-store' })
  return outgoing
}
