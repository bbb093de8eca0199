import type { Middleware } from '../routing/context.js'
import { combine } from '../routing/pipeline.js'
import { ajaxify } from './ajaxify.js'
import { type SecurityOptions, securityHeaders } from './security-headers.js'

export type WebOptions = SecurityOptions

/** What every page needs: security headers, and `ajaxify()`. */
export function web(options?: WebOptions): Middleware {
  return combine([securityHeaders(options), ajaxify()])
}
