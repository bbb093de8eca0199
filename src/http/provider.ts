import type { Provider } from '../container/index.js'
import { Database, familyOf, RedisConnection } from '../database/index.js'
import { currentRequest } from '../support/index.js'
import { RateLimiter } from './rate-limiter.js'
import { exchangeOf } from './request/exchange.js'
import { HttpRequest, requestInFlight } from './request/request.js'
import { type HttpSettings, Settings } from './settings.js'

const MAX_KEPT_QUERIES = 200

/** With `sharesLimits`, rate limits are counted in Redis. */
export function httpProvider(settings: HttpSettings, sharesLimits: boolean): Provider {
  let stops: (() => void)[] = []
  return {
    register(container) {
      container.instance(Settings, settings).bind(HttpRequest, requestInFlight)
      container.singleton(
        RateLimiter,
        () => new RateLimiter(sharesLimits ? container.make(RedisConnection) : undefined),
      )
    },
    boot(container) {
      if (settings.env === 'production' || !container.has(Database)) return
      stops = container
        .make(Database)
        [familyOf]()
        .map((db) => db.onStatement(({ statement, ms }) => keepQuery(settings, statement.sql, ms)))
    },
    shutdown() {
      for (const stop of stops) stop()
    },
  }
}

/** For the error page, which shows a request's last queries. */
function keepQuery(settings: HttpSettings, sql: string, ms: number): void {
  const request = currentRequest.get()
  if (!(request instanceof HttpRequest) || request.settings !== settings) return
  const exchange = request[exchangeOf]
  exchange.queries ??= []
  if (exchange.queries.push({ sql, ms }) > MAX_KEPT_QUERIES) exchange.queries.shift()
}
