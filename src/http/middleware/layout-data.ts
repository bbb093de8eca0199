import { type Awaitable, CorvelError } from '../../support/index.js'
import { exchangeOf } from '../request/exchange.js'
import { type HttpRequest, requestInFlight } from '../request/request.js'
import type { Context, Middleware } from '../routing/context.js'

/** Middleware that shares a value with every page behind it. A component reads it as `value`. */
export type LayoutData<Value> = Middleware & { readonly value: Value }

/**
 * Data that a layout needs on every page. It is loaded after the handler, only when a page is rendered, and is never in JSON.
 *
 * @example
 * const navigation = layoutData(async () => ({ user: await auth.user() }))
 * route.group({ use: [web(), navigation] }, routes)
 */
export function layoutData<Value>(load: (context: Context) => Awaitable<Value>): LayoutData<Value> {
  const middleware: Middleware = (context, next) => {
    const exchange = context.request[exchangeOf]
    exchange.loaders = new Map(exchange.loaders).set(middleware, () => load(context))
    return next()
  }
  const get = (): Value => {
    const loaded = requestInFlight()[exchangeOf].layoutData
    if (loaded?.has(middleware)) return loaded.get(middleware) as Value
    throw new CorvelError(
      'E_NO_LAYOUT_DATA',
      "This layout data is not loaded. Add it to the route's middleware, and read it in a view.",
    )
  }
  return Object.defineProperty(middleware, 'value', { get }) as LayoutData<Value>
}

export function loadLayoutData({ [exchangeOf]: exchange }: HttpRequest): Awaitable<void> {
  const { loaders } = exchange
  if (!loaders) return
  return (async () => {
    exchange.layoutData ??= new Map()
    for (const [key, load] of loaders) if (!exchange.layoutData.has(key)) exchange.layoutData.set(key, await load())
  })()
}
