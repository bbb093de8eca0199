import { CorvelError } from '../../support/index.js'
import { setHeader } from '../replies/outgoing.js'
import { noContent } from '../replies/plain.js'
import type { Middleware } from '../routing/context.js'

export interface CorsOptions {
  /** The sites whose scripts may read the replies: a list such as `['https://app.example.com']`, a test, or `'*'`. */
  readonly origins: '*' | readonly string[] | ((origin: string) => boolean)
  /** Lets them send cookies. It cannot go with `'*'`. */
  readonly credentials?: boolean
  /** The request headers that they may send. Default: any. */
  readonly headers?: readonly string[]
  /** The reply headers that they may read, besides `X-Location`. */
  readonly expose?: readonly string[]
  /** How long a browser may remember a preflight. Default 600. */
  readonly maxAgeSeconds?: number
}

const made = new WeakSet<Middleware>()

export function isCors(middleware: Middleware): boolean {
  return made.has(middleware)
}

/** Lets other sites' scripts call these routes. It answers preflights, and marks errors too. */
export function cors({
  origins,
  credentials = false,
  headers,
  expose = [],
  maxAgeSeconds = 600,
}: CorsOptions): Middleware {
  if (origins === '*' ? credentials : typeof origins !== 'function' && !Array.isArray(origins)) {
    throw new CorvelError(
      'E_INVALID_CONFIG',
      "cors() takes a list of origins, a function, or '*'. With credentials, '*' would let every site act as your users.",
    )
  }
  const allows = (origin: string): boolean =>
    typeof origins === 'function' ? origins(origin) : origins === '*' || origins.includes(origin)

  const middleware: Middleware = ({ request }, next) => {
    const origin = request.header('origin')
    const method = request.method === 'OPTIONS' ? request.header('access-control-request-method') : undefined
    const granted: Record<string, string | undefined> = {
      'allow-origin': origins === '*' ? '*' : origin,
      'allow-credentials': credentials ? 'true' : undefined,
      ...(method
        ? {
            'allow-methods': method,
            'allow-headers': headers?.join(', ') ?? request.header('access-control-request-headers'),
            'max-age': String(maxAgeSeconds),
          }
        : { 'expose-headers': ['X-Location', ...expose].join(', ') }),
    }
    request.beforeSend((outgoing) => {
      if (origins !== '*') setHeader(outgoing.headers, 'vary', 'Origin')
      if (origins !== '*' && (origin === undefined || !allows(origin))) return
      for (const [name, value] of Object.entries(granted)) if (value) outgoing.headers[`access-control-${name}`] = value
    })
    return method ? noContent() : next()
  }
  made.add(middleware)
  return middleware
}
