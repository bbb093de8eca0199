import { exchangeOf } from '../request/exchange.js'
import type { Middleware } from '../routing/context.js'

/**
 * Lets one handler serve both a browser and a JSON client. A request gets JSON when it prefers it in `Accept`,
 * sends `X-Requested-With: XMLHttpRequest`, or has `?ajaxify`.
 */
export function ajaxify(): Middleware {
  return function ajaxify({ request }, next) {
    request[exchangeOf].negotiates = true
    return next()
  }
}
