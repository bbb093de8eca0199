import { Readable } from 'node:stream'
import { type Awaitable, andThen, currentRequest, currentScope, orElse, Scope } from '../support/index.js'
import { errorReply, report } from './errors/boundary.js'
import type { Outgoing } from './replies/outgoing.js'
import type { Reply } from './replies/reply.js'
import { hasBody, readBody } from './request/body.js'
import { HttpRequest, type Incoming } from './request/request.js'
import { type Middleware, RequestContext } from './routing/context.js'
import { compose, type Pipeline } from './routing/pipeline.js'
import type { Router } from './routing/router.js'
import type { HttpSettings } from './settings.js'

/** Sends a rendered reply. It gives a promise where the body is a stream, which settles when that has ended. */
export type Sender = (outgoing: Outgoing) => Awaitable<void>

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
    const recover = (error: unknown): Awaitable<Outgoing> =>
      orElse(
        () => finish(errorReply(error, request)),
        (second) => {
          report(second, request)
          return {
            status: 500,
            headers: { 'content-type': 'text/plain; charset=utf-8' },
            body: 'Internal server error',
          }
        },
      )
    return orElse(() => andThen(this.#pipeline(new RequestContext(request, {})), finish), recover)
  }

  #dispatch(request: HttpRequest): Awaitable<Reply> {
    const { pipeline, params } = this.#router.match(request.method, request.path)
    const context = new RequestContext(request, params)
    if (!hasBody(request.incoming)) return pipeline(context)
    return readBody(request, this.#settings.limits).then((body) => {
      request.body = body
      return pipeline(context)
    })
  }
}

function runFinishers(request: HttpRequest, outgoing: Outgoing): Awaitable<Outgoing> {
  const finisher = request.nextFinisher()
  if (!finisher) return outgoing
  return orElse(
    () => andThen(finisher(outgoing), () => runFinishers(request, outgoing)),
    (error) => {
      if (outgoing.body instanceof Readable) outgoing.body.destroy()
      throw error
    },
  )
}
