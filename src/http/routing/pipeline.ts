import { type Awaitable, CorvelError } from '../../support/index.js'
import { toReply } from '../replies/plain.js'
import type { Reply } from '../replies/reply.js'
import type { Context, Middleware } from './context.js'

export type Pipeline = (context: Context) => Awaitable<Reply>

/** Wraps a handler in its middleware, once for all requests. Where nothing is asynchronous, no promise is made. */
export function compose(middleware: readonly Middleware[], handler: (context: Context) => unknown): Pipeline {
  return middleware.reduceRight<Pipeline>(
    (inner, step) => (context) =>
      settle(
        step(context, () => inner(context)),
        (result) => (result === undefined ? noReply(step) : toReply(result)),
      ),
    (context) => settle(handler(context), toReply),
  )
}

/** Several middleware as one. */
export function combine(middleware: readonly Middleware[]): Middleware {
  return middleware.reduceRight(
    (inner, step) => (context, next) => step(context, () => settle(inner(context, next), toReply)),
  )
}

function settle(result: unknown, next: (value: unknown) => Reply): Awaitable<Reply> {
  const isThenable = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function'
  return isThenable ? Promise.resolve(result).then(next) : next(result)
}

function noReply({ name }: Middleware): never {
  throw new CorvelError(
    'E_NO_REPLY',
    `The middleware ${name || '(anonymous)'} returned nothing. Return next(), or a reply.`,
  )
}
