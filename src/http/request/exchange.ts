import { type Awaitable, nowMs } from '../../support/index.js'
import type { Outgoing } from '../replies/outgoing.js'
import type { RouteDefinition } from '../routing/route.js'
import type { Flashed } from '../session/flash.js'
import type { HttpSession } from '../session/session.js'

/** The key under which a request keeps what only Corvel's own layers use. */
export const exchangeOf: unique symbol = Symbol('exchange')

type Finisher = (outgoing: Outgoing) => Awaitable<void>

/** What the pipeline has noted about one request, on the way to its reply. */
export class Exchange {
  readonly receivedAt = nowMs()
  /** Whether the reply may be a page or JSON, as the client prefers. `ajaxify()` sets it. */
  negotiates = false
  route: RouteDefinition | undefined
  /** Why the body was refused. */
  bodyError: unknown
  /** It has passed the CSRF check. */
  isGenuine = false
  /** The fields that `<Form>` adds. They are taken out of the body. */
  formFields: { readonly token?: unknown; readonly name?: unknown; readonly secrets?: unknown } | undefined
  /** The body is multipart for its files' sake, and the rest of it came as JSON. */
  hasJsonPart = false
  session: HttpSession | undefined
  /** What the request before left for this page. */
  flashed: Flashed | undefined
  /** The loaders of layout data, which run only if a page is rendered. */
  loaders: Map<object, () => unknown> | undefined
  layoutData: Map<object, unknown> | undefined
  /** Kept for the error page, outside production. */
  queries: { readonly sql: string; readonly ms: number }[] | undefined
  #finishers: Finisher[] | undefined

  addFinisher(finisher: Finisher): void {
    this.#finishers ??= []
    this.#finishers.push(finisher)
  }

  /** Takes the latest finisher that has not run. */
  nextFinisher(): Finisher | undefined {
    return this.#finishers?.pop()
  }
}
