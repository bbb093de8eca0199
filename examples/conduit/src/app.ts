import { join } from 'node:path'
import { createApp, route } from 'corvel'
import { backOffice } from './admin.js'
import { apiRoutes } from './api/routes.js'
import { auth } from './auth.js'
import { appKey, env } from './env.js'
import { siteOptions } from './options.js'
import { ErrorPage } from './pages/error-page.js'
import { notifyFollowers, publishing } from './publishing.js'
import { webRoutes } from './web/routes.js'

export default createApp({
  key: appKey(),
  database: env.CONDUIT_DATABASE ?? join(env.CONDUIT_STORAGE, 'blog.db'),
  storage: join(env.CONDUIT_STORAGE, 'files'),
  session: { store: 'database' },
  options: { declared: Object.values(siteOptions) },
  queue: { jobs: [notifyFollowers] },
  providers: [auth, publishing, backOffice],
  errorPages: { 403: ErrorPage, 404: ErrorPage },
  routes: [route.assets('/assets', new URL('../public/', import.meta.url)), apiRoutes, webRoutes],
})
