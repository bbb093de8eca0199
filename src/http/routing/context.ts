import type { Awaitable } from '../../support/index.js'
import type { Reply } from '../replies/reply.js'
import type { Fields } from '../request/nested-names.js'
import type { HttpRequest } from '../request/request.js'

/** What a handler and its middleware are given. */
export interface Context<Params = Record<string, string | undefined>, Query = Fields, Body = unknown> {
  readonly params: Params
  readonly query: Query
  readonly body: Body
  readonly request: HttpRequest
}

/** Calls `next()` for the reply of what follows, or answers by itself. What the handler throws comes out of `next()`. */
export type Middleware = (context: Context, next: () => Awaitable<Reply>) => unknown

/** The query is a getter, so that a handler which does not look at it does not pay for it. */
export class RequestContext implements Context {
  readonly params: Context['params']
  readonly request: HttpRequest

  constructor(request: HttpRequest, params: Context['params']) {
    this.request = request
    this.params = params
  }

  get query(): Fields {
    return this.request.query
  }

  get body(): unknown {
    return this.request.body
  }
}
