import type { Middleware } from '../routing/context.js'
import { combine } from '../routing/pipeline.js'
import { ajaxify } from './ajaxify.js'
import { type CsrfOptions, csrf } from './csrf.js'
import { type SecurityOptions, securityHeaders } from './security-headers.js'

export type WebOptions = SecurityOptions & CsrfOptions

/** What every page needs: security headers, `ajaxify()` and CSRF protection. The session opens when it is first used. */
export function web(options?: WebOptions): Middleware {
  return combine([securityHeaders(options), ajaxify(), csrf(options)])
}
