import { infiniteScrollHash } from '../../pagination/index.js'
import type { Middleware } from '../routing/context.js'

export interface SecurityOptions {
  /** Sources to add to the Content Security Policy, by directive. `false` sends no policy. */
  readonly csp?: Readonly<Record<string, readonly string[]>> | false
}

const POLICY: Readonly<Record<string, readonly string[]>> = {
  'default-src': ["'self'"],
  'script-src': ["'self'", infiniteScrollHash],
  'style-src': ["'self'"],
  'img-src': ["'self'", 'data:'],
  'object-src': [],
  'base-uri': ["'self'"],
  'form-action': ["'self'"],
  'frame-ancestors': [],
}

/** A strict Content Security Policy and the usual headers, on errors too. A header that the reply has set is kept. */
export function securityHeaders({ csp = {} }: SecurityOptions = {}): Middleware {
  const headers: [name: string, value: string][] = [
    ['x-content-type-options', 'nosniff'],
    ['referrer-policy', 'same-origin'],
    ['cross-origin-opener-policy', 'same-origin'],
  ]
  if (csp) headers.push(['content-security-policy', policyWith(csp)])
  if (csp === false || !csp['frame-ancestors']) headers.push(['x-frame-options', 'DENY'])

  return function securityHeaders({ request }, next) {
    request.beforeSend((outgoing) => {
      for (const [name, value] of headers) outgoing.headers[name] ??= value
      if (request.isSecure) outgoing.headers['strict-transport-security'] ??= 'max-age=15552000'
    })
    return next()
  }
}

function policyWith(more: Readonly<Record<string, readonly string[]>>): string {
  const directives = Object.keys({ ...POLICY, ...more }).map((name) => {
    // A fetch directive of its own replaces `default-src`, so it starts from the same sources.
    const base = POLICY[name] ?? (name.endsWith('-src') ? ["'self'"] : undefined)
    const sources = [...new Set([...(base ?? []), ...(more[name] ?? [])])]
    return [name, ...(sources.length === 0 && base ? ["'none'"] : sources)].join(' ')
  })
  return directives.join('; ')
}
