import { defineCommand } from 'citty'
import { admin, discoverResources, tokenSignIn } from '../admin/index.js'
import { createApp } from '../app/index.js'
import { connect } from '../database/index.js'
import { HttpError, type Middleware, redirect, route } from '../http/index.js'
import { randomToken } from '../support/index.js'

const TITLE = 'Corvel admin'
const LOOPBACK = /^(localhost|127(\.\d+){3}|::1|\[::1\])$/i

export const adminCommand = defineCommand({
  meta: { name: 'admin', description: 'Browse an existing database, as pages and as JSON' },
  args: {
    url: { type: 'positional', required: true, description: 'postgres://…, mysql://…, or the path of a SQLite file' },
    port: { type: 'string', default: '4000', description: 'The port to listen on; 0 takes any that is free' },
    host: { type: 'string', default: '127.0.0.1', description: 'The address to listen on' },
  },

  async run({ args: { url, port, host } }) {
    const db = connect(url, { readOnly: true })
    try {
      const resources = await discoverResources(db)
      const signIn = tokenSignIn(process.env.CORVEL_ADMIN_TOKEN || randomToken(), TITLE)
      const app = createApp({
        key: randomToken(),
        env: 'production',
        database: db,
        use: LOOPBACK.test(host) ? [loopbackOnly] : [],
        routes: [route.get('/', () => redirect('/admin')), signIn.routes],
        providers: [
          { shutdown: () => db.close() },
          admin({ title: TITLE, resources, use: [signIn.guard], authorize: () => true, signOutUrl: signIn.signOutUrl }),
        ],
      })
      const address = await app.listen({ port, host, closeOnSignals: true })
      console.log(
        `Serving ${resources.length} ${resources.length === 1 ? 'table' : 'tables'}, read-only. Sign in at:\n\n  ${signIn.link(address.url)}\n`,
      )
    } catch (error) {
      await db.close()
      throw error
    }
  },
})

/** Another site can point its own name at 127.0.0.1. A browser then sends that name as the host. */
const loopbackOnly: Middleware = ({ request }, next) => {
  if (LOOPBACK.test((request.header('host') ?? '').replace(/:\d+$/, ''))) return next()
  throw new HttpError(403, 'This admin answers only as localhost or 127.0.0.1.')
}
