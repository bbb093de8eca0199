import { Readable } from 'node:stream'
import { type Awaitable, andThen, currentRequest, currentScope, orElse, Scope } from '../support/index.js'
import { errorReply, report } from './errors/boundary.js'
import { isCors } from './middleware/cors.js'
import type { Outgoing } from './replies/outgoing.js'
import type { Reply } from './replies/reply.js'
import { assertWithin, hasBody, readBody } from './request/body.js'
import { exchangeOf } from './request/exchange.js'
import { HttpRequest, type Incoming } from './request/request.js'
import { type Middleware, RequestContext } from './routing/context.js'
import { compose, type Pipeline } from './routing/pipeline.js'
import type { Router } from './routing/router.js'
import type { HttpSettings, Limits } from './settings.js'

/** Sends a rendered reply. It gives a promise where the body is a stream, which settles when that has ended. */
export type Sender = (outgoing: Outgoing) => Awaitable<void>

const LAST_RESORT = { status: 500, body: 'Internal server error' }

/** Takes a request through the router, the middleware and the handler, and its reply back out. */
export class Kernel {
  readonly #container: object
  readonly #router: Router
  readonly #settings: HttpSettings
  readonly #pipeline: Pipeline

  /** The `middleware` run for every request, before it is routed. */
  constructor(container: object, router: Router, settings: HttpSettings, middleware: readonly Middleware[]) {
    this.#container = container
    this.#router = router
    this.#settings = settings
    this.#pipeline = compose(middleware, ({ request }) => this.#dispatch(request))
  }

  get limits(): Limits {
    return this.#settings.limits
  }

  /** Answers one request, in a scope of its own that lasts until the reply has been sent. It never throws. */
  handle(incoming: Incoming, send: Sender): Awaitable<void> {
    const request = new HttpRequest(incoming, this.#settings)
    const scope = new Scope(this.#container)
    const attempt = (work: () => Awaitable<void>): Awaitable<void> => orElse(work, (error) => report(error, request))
    return currentScope.run(scope, () =>
      currentRequest.run(request, () =>
        andThen(
          attempt(() => andThen(this.#respond(request), send)),
          () => attempt(() => scope.end()),
        ),
      ),
    )
  }

  #respond(request: HttpRequest): Awaitable<Outgoing> {
    const finish = (reply: Reply): Awaitable<Outgoing> =>
      andThen(reply.render(request), (outgoing) => runFinishers(request, outgoing))
    const recover = (error: unknown, isPlain: boolean): Awaitable<Outgoing> =>
      orElse(
        () => finish(errorReply(error, request, isPlain)),
        (second) => {
          report(second, request)
          return isPlain
            ? { ...LAST_RESORT, headers: { 'content-type': 'text/plain; charset=utf-8' } }
            : recover(error, true)
        },
      )
    const run = (): Awaitable<Reply> => this.#pipeline(new RequestContext(request, {}))
    return orElse(
      () => andThen(hasBody(request.incoming) ? this.#receive(request).then(run) : run(), finish),
      (error) => recover(error, false),
    )
  }

  /** A form's `_method` decides its route, so the body is read first. If it is refused, that waits for the app's middleware. */
  async #receive(request: HttpRequest): Promise<void> {
    const own = this.#router.match(request).definition
    const candidates = request.method === 'POST' && request.isForm ? this.#router.formTargets(request.path) : []
    const routes = own ? [own, ...candidates] : candidates
    if (routes.length === 0) return
    const most = (name: keyof Limits): [string, number] => [
      name,
      Math.max(...routes.map(({ options }) => options.limits?.[name] ?? this.#settings.limits[name])),
    ]
    const limits = Object.fromEntries(
      (Object.keys(this.#settings.limits) as (keyof Limits)[]).map(most),
    ) as unknown as Limits
    try {
      await readBody(request, limits)
      if (!routes.some(({ options }) => options.limits) || candidates.length === 0) return
      assertWithin(request, { ...this.#settings.limits, ...this.#router.match(request).definition?.options.limits })
    } catch (error) {
      request[exchangeOf].bodyError = error
    }
  }

  #dispatch(request: HttpRequest): Awaitable<Reply> {
    const exchange = request[exchangeOf]
    const { definition, pipeline, params } = this.#router.match(request)
    exchange.route = definition
    const context = new RequestContext(request, params)
    if (!exchange.bodyError) return pipeline(context)
    // The route's middleware would find no body. Only CORS runs, so that another site's script can read the refusal.
    return compose(definition?.middleware.filter(isCors) ?? [], () => {
      throw exchange.bodyError
    })(context)
  }
}

function runFinishers(request: HttpRequest, outgoing: Outgoing): Awaitable<Outgoing> {
  const finisher = request[exchangeOf].nextFinisher()
  if (!finisher) return outgoing
  return orElse(
    () => andThen(finisher(outgoing), () => runFinishers(request, outgoing)),
    (error) => {
      if (outgoing.body instanceof Readable) outgoing.body.destroy()
      throw error
    },
  )
}
