import { existsSync, mkdirSync } from 'node:fs'
import { homedir, userInfo } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { defineCommand } from 'citty'
import { AuditTrail, admin, discoverResources, tokenSignIn } from '../../admin/index.js'
import { createApp } from '../../app/index.js'
import { connect, type Database } from '../../database/index.js'
import { redirect, route } from '../../http/index.js'
import { CorvelError, digestOf, randomToken } from '../../support/index.js'
import { answeringAs } from '../serving/host-check.js'

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1|\[::1\])$/i

export const adminCommand = defineCommand({
  meta: { name: 'admin', description: 'Put a back office and a JSON API on an existing database' },
  args: {
    url: { type: 'positional', required: true, description: 'postgres://…, mysql://…, or the path of a SQLite file' },
    port: { type: 'string', default: '4000', description: 'The port to listen on; 0 takes any that is free' },
    host: { type: 'string', default: '127.0.0.1', description: 'The address to listen on' },
    'allow-host': { type: 'string', description: 'Other names to answer as, with commas between, such as a proxy’s' },
    write: { type: 'boolean', description: 'Allow changes' },
    audit: { type: 'string', description: 'The file for the audit trail. Default: one in your own state folder' },
  },

  async run({ args: { url, port, host, write = false, audit, 'allow-host': allowed = '' } }) {
    const db = connect(url, { readOnly: !write, existing: true })
    let trail: Database | undefined
    const close = (): Promise<unknown> => Promise.all([db.close(), trail?.close()])
    try {
      const resources = await discoverResources(db)
      const place = placeOf(url)
      const title = basename(place)
      const file = resolve(audit ?? defaultAuditFile(place))
      if (file === place) throw new CorvelError('E_USAGE', 'The audit trail needs a file of its own, not the database.')
      trail = await openTrail(file, write)

      const signIn = tokenSignIn(process.env.CORVEL_ADMIN_TOKEN || randomToken(), title)
      const app = createApp({
        key: randomToken(),
        env: 'production',
        database: db,
        // Cookies reach every port of a host, and another server's session must not be replaced.
        session: { cookie: `corvel_admin_session_${port}` },
        use: [answeringAs([host, ...allowed.split(',')])],
        routes: [route.get('/', () => redirect('/admin')), signIn.routes],
        providers: [
          { shutdown: async () => void (await close()) },
          admin({
            title,
            resources,
            use: [signIn.guard],
            authorize: () => true,
            user: ({ request }) => (LOOPBACK.test(host) ? operator() : request.ip),
            signOutUrl: signIn.signOutUrl,
            readOnly: !write,
            audit: trail,
          }),
        ],
      })
      const address = await app.listen({ port, host, closeOnSignals: true })
      const mode = write ? `. Changes are recorded in ${file}.\n` : ', read-only: --write allows changes.\n'
      console.log(
        `Serving ${resources.length} ${resources.length === 1 ? 'table' : 'tables'}${mode}Sign in at:\n\n  ${signIn.link(address.url)}\n`,
      )
    } catch (error) {
      await close()
      throw error
    }
  },
})

/** Which database a URL names, without its password: a file's whole path, or `host:port/database`. */
function placeOf(url: string): string {
  const server = /^(?!sqlite:|file:)\w+:\/\//.test(url) ? URL.parse(url) : null
  return server ? server.host + server.pathname : resolve(url.replace(/^(sqlite|file):(\/\/)?|\?.*/g, ''))
}

function defaultAuditFile(place: string): string {
  const folder = process.env.XDG_STATE_HOME || join(homedir(), '.local/state')
  return join(
    folder,
    'corvel',
    `audit-${basename(place).replace(/\W+/g, '-').slice(0, 40)}-${digestOf(place).slice(0, 8)}.db`,
  )
}

/** A read-only admin shows the trail if there is one, and makes no file. A file that cannot be opened is found out now. */
async function openTrail(file: string, write: boolean): Promise<Database> {
  if (!write && !existsSync(file)) return connect('sqlite::memory:')
  // The trail holds copies of the data.
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  const trail = connect({ driver: 'sqlite', file, readOnly: !write })
  await new AuditTrail(trail).assertReadable()
  return trail
}

/** In a container, the user may have no name. */
function operator(): string {
  try {
    return userInfo().username
  } catch {
    return 'local'
  }
}
