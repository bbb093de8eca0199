import type { Provider } from '../container/index.js'
import { type Context, HttpError, type Middleware, Router, route, securityHeaders } from '../http/index.js'
import type { Resource } from './resources/resource.js'
import { adminRoutes } from './routes.js'
import { ROOT, Site } from './site.js'

const ASSETS = new URL('./assets/', import.meta.url)

export interface AdminOptions {
  readonly resources: readonly Resource[]
  /** Says whether a request may use the admin. Without it, everyone is denied. */
  readonly authorize?: (context: Context) => boolean | Promise<boolean>
  /** Middleware to run before `authorize`. */
  readonly use?: readonly Middleware[]
  /** Default "Admin". */
  readonly title?: string
  /** Shows a button that posts here. */
  readonly signOutUrl?: string
}

/**
 * The back office, under `/admin`.
 *
 * @example
 * createApp({ providers: [admin({ resources: [resource(User), resource(Article)], authorize })] })
 */
export function admin({ resources, authorize, use = [], title = 'Admin', signOutUrl }: AdminOptions): Provider {
  const guard: Middleware = async (context, next) => {
    if ((await authorize?.(context)) !== true) throw new HttpError(403, 'You may not use the admin.')
    return next()
  }
  const routes = [
    route.assets(`${ROOT}/assets`, ASSETS).use(securityHeaders()),
    adminRoutes(new Site(title, resources, signOutUrl), [...use, guard]),
  ]
  return { boot: (container) => container.make(Router).add(routes) }
}
