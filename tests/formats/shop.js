// The app whose stored data the samples are. It is generated data, and its key guards nothing.
import {
  createApp,
  createAuth,
  flash,
  Hits,
  job,
  json,
  notification,
  redirect,
  route,
  Session,
  signed,
  signedUrl,
  task,
  view,
  web,
} from 'corvel'
import { admin, resource } from 'corvel/admin'
import { column, model } from 'corvel/orm'

const CENTURY = 100 * 365 * 86_400

export const CREDENTIALS = { email: 'owner@example.com', password: 'a sample password' }

export const VALUE = {
  ...{ text: '007 é 😀', number: 1.5, nan: Number.NaN, yes: true, nothing: null, missing: undefined, big: 2n ** 70n },
  ...{ at: new Date('2026-03-01T12:00:00.123Z'), bytes: Buffer.from([0, 255]), list: ['date', [1]] },
}

const users = { id: column.id(), email: column.string().unique(), password: column.password() }
const goods = { id: column.id(), name: column.string(), stock: column.bigint() }

export class User extends model('users', users) {}
export class Good extends model('goods', goods) {}

export const migrations = {
  '1_shop': { up: (db) => db.schema.create('users', users).then(() => db.schema.create('goods', goods)) },
}

export const auth = createAuth(User, { rememberSeconds: CENTURY, resetSeconds: CENTURY })
export const restocked = notification('restocked', { database: (data) => data })
export const performed = []
export const pack = job('pack', (payload) => performed.push(payload))
export const spoil = job('spoil', () => Promise.reject(new Error('It spoilt.')), { attempts: 1 })

const routes = route.group({ use: [web()] }, [
  route.post('/sign-in', async () => {
    await auth.attempt({ ...CREDENTIALS, remember: true })
    Session.set('basket', [1, 2])
    Hits.record('/sign-in')
    return json({ link: signedUrl('receipt', { id: 7 }, { expiresInSeconds: CENTURY }) })
      .withCookie('signed', 'a.b; é', { signed: true, maxAgeSeconds: CENTURY })
      .withCookie('encrypted', 'hush', { encrypted: true })
  }),
  route.post('/thanks', () => redirect('/thanks').with('success', 'Welcome back')),
  route.get('/thanks', () => view(() => flash('success'), {})),
  route.get('/me', async ({ request }) => ({
    email: (await auth.user())?.email,
    basket: await Session.get('basket'),
    signed: request.signedCookie('signed'),
    encrypted: request.encryptedCookie('encrypted'),
  })),
  route
    .get('/receipts/:id', ({ params }) => params)
    .name('receipt')
    .use(signed()),
  route.get('/goods', () => Good.orderBy('stock').cursorPaginate({ perPage: 1 })),
])

/** With `redis`, that keeps the sessions and the cache. */
export function shop(database, { redis, onTick } = {}) {
  const store = redis ? 'redis' : 'database'
  return createApp({
    key: 'the key of the samples, which guards nothing',
    database,
    redis,
    session: { store, lifetimeSeconds: CENTURY },
    cache: { store },
    queue: { jobs: [pack, spoil] },
    schedule: onTick ? [task('tick', '* * * * * *', onTick)] : [],
    notifications: { recipients: [User] },
    providers: [auth, admin({ resources: [resource(Good)], auth, authorize: () => true })],
    routes,
  })
}
