import { DB } from 'corvel'
import { admin, discoverResources } from 'corvel/admin'
import sharp from 'sharp'
import { adminClient } from '../support/admin-client.js'
import { serve } from '../support/apps.js'
import { scratchFolder } from '../support/engines.js'
import { auth, studio, User } from './studio.js'

export const [PROJECTS, TASKS, TAGS, USERS] = ['projects', 'tasks', 'tags', 'users'].map(
  (table) => `/admin/data/${table}`,
)

/** Serves the studio until the current test ends, with a client for each role. */
export async function openStudio(more, config) {
  const served = await serve(studio({ database: 'sqlite::memory:', storage: scratchFolder(), ...config }, more))
  const { app, url } = served
  const clients = await app.run(async () =>
    Promise.all(
      (await User.all()).map(async (user) => [
        user.role,
        adminClient(url, (await auth.tokens.create(user, { name: 'test' })).token),
      ]),
    ),
  )
  return { ...served, ...Object.fromEntries(clients), db: await app.run(() => DB.connection('default')) }
}

/** Serves an admin on a database's own tables, in this process, with its audit trail elsewhere. */
export async function openDiscovered(db, audit) {
  const served = await serve({
    database: db,
    providers: [admin({ resources: await discoverResources(db), authorize: () => true, audit })],
  })
  return { ...served, ...adminClient(served.url, 'none') }
}

export const picture = (background) =>
  sharp({ create: { width: 900, height: 600, channels: 3, background } })
    .png()
    .toBuffer()
