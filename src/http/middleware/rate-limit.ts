import { inject } from '../../container/index.js'
import { type Awaitable, CorvelError } from '../../support/index.js'
import { networkOf, RateLimiter } from '../rate-limiter.js'
import { exchangeOf } from '../request/exchange.js'
import type { Context, Middleware } from '../routing/context.js'

export interface RateLimitOptions {
  readonly max: number
  /** The length of the window. Default 60. */
  readonly seconds?: number
  /** Who is counted. Default: the client's address. */
  readonly by?: (context: Context) => Awaitable<string | number>
  /** Routes with the same name share one count. Default: each route has its own. */
  readonly name?: string
}

/** Answers 429 to a client that has made more than `max` requests in a window. */
export function rateLimit({
  max,
  seconds = 60,
  by = ({ request }) => networkOf(request.ip),
  name,
}: RateLimitOptions): Middleware {
  if (![max, seconds].every((number) => Number.isInteger(number) && number > 0)) {
    throw new CorvelError('E_INVALID_CONFIG', 'rateLimit() takes whole numbers above 0 as its max and its seconds.')
  }
  return async function rateLimit(context, next) {
    const { request } = context
    const { route } = request[exchangeOf]
    const key = `${name || !route ? '' : route.methods + route.path} ${await by(context)}`
    const left = await inject(RateLimiter).attempt({ name: name ?? 'route', max, seconds }, key)
    request.beforeSend(
      ({ headers }) =>
        void Object.assign(headers, { 'ratelimit-limit': String(max), 'ratelimit-remaining': String(left) }),
    )
    return next()
  }
}
