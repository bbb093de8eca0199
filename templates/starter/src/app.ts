import { createApp, type Provider, readiness, route, web } from 'corvel'
import { admin } from 'corvel/admin'
import * as resources from './admin/index.js'
import { auth } from './auth.js'
import * as commands from './commands/index.js'
import { env } from './env.js'
import * as jobs from './jobs/index.js'
import { visitor } from './pages/layout.js'
import * as providers from './providers/index.js'
import * as routes from './routes/index.js'

export default createApp({
  key: env.APP_KEY,
  url: env.APP_URL,
  trustProxy: env.TRUST_PROXY,
  database: env.DATABASE_URL,
  session: { store: 'database' },
  queue: { jobs: Object.values(jobs) },
  commands: Object.values(commands),
  providers: [
    auth,
    admin({
      title: env.APP_NAME,
      resources: Object.values(resources),
      auth,
      authorize: async () => (await auth.userOrFail()).isAdmin,
    }),
    ...Object.values<Provider>(providers),
  ],
  routes: [
    route.get('/ready', readiness()),
    route.assets('/assets', 'public'),
    route.assets('/bootstrap', 'node_modules/bootstrap/dist/css'),
    route.group({ use: [web(), visitor] }, Object.values(routes)),
  ],
})
