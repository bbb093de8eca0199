import type { Provider } from '../container/index.js'
import { Router } from '../http/index.js'
import type { AdminOptions } from './options.js'
import { adminRoutes } from './routes.js'
import { Site } from './site.js'

/**
 * The back office, under `/admin`.
 *
 * @throws `E_INVALID_ADMIN` when the app boots, with every fault in the options.
 * @example
 * createApp({ providers: [auth, admin({ resources: [resource(User), resource(Article)], auth, authorize })] })
 */
export function admin(options: AdminOptions): Provider {
  return { boot: (container) => container.make(Router).add(adminRoutes(new Site(options))) }
}
