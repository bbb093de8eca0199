import { defineConfig as defineAuth } from '@adonisjs/auth'
import { sessionGuard, sessionUserProvider } from '@adonisjs/auth/session'
import { defineConfig as defineSession } from '@adonisjs/session'
import { defineConfig as defineShield } from '@adonisjs/shield'
import { serve } from './serve.js'

const users = sessionUserProvider({ model: async () => ({ default: (await import('./models.js')).User }) })

await serve({
  providers: [
    '@adonisjs/core/providers/edge_provider',
    '@adonisjs/session/session_provider',
    '@adonisjs/shield/shield_provider',
    '@adonisjs/auth/auth_provider',
  ],
  config: {
    session: defineSession({ store: 'memory', stores: {} }),
    shield: defineShield({
      csrf: { enabled: true, exceptRoutes: [], methods: ['POST', 'PUT', 'PATCH', 'DELETE'] },
      xFrame: { enabled: true, action: 'DENY' },
      contentTypeSniffing: { enabled: true },
    }),
    auth: defineAuth({
      default: 'web',
      guards: { web: sessionGuard({ useRememberMeTokens: false, provider: users }) },
    }),
  },
  define(router, { albumPage, User }) {
    router.use([
      () => import('@adonisjs/session/session_middleware'),
      () => import('@adonisjs/shield/shield_middleware'),
      () => import('@adonisjs/auth/initialize_auth_middleware'),
    ])
    router.get('/sign-in', async ({ auth }) => auth.use('web').login(await User.findOrFail(1)))
    router.get('/albums', async ({ auth, request, view }) => {
      await auth.authenticate()
      return view.render('albums', { albums: await albumPage(request) })
    })
  },
})
