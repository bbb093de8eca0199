import { createApp, createAuth, DB, route, Session, web } from 'corvel'
import { column, model } from 'corvel/orm'
import { testClient, withClock } from 'corvel/testing'
import { beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest'
import { z } from 'zod'
import { range } from '../database/people.js'
import { createTables } from '../orm/blog.js'
import { asJson, postJson, serve } from '../support/apps.js'
import { eachEngine, failureOf } from '../support/engines.js'

// The example in PHP's manual for password_verify().
const PHP = { password: 'rasmuslerdorf', hash: '$2y$07$BCryptRequires22Chrcte/VlQH0piJtjXl.0t1XkA8pw9dMXTpOq' }

class User extends model(
  'users',
  {
    id: column.id(),
    email: column.string().unique(),
    password: column.password().min(14),
    isBanned: column.boolean().default(false),
  },
  { globalScopes: { notBanned: (q) => q.where('isBanned', false) } },
) {}
const auth = createAuth(User, { scheme: 'Token' })
const users = auth.policy({ edit: (user, email) => user.email === email })
const credentials = { email: 'a@example.com', password: 'a long enough password' }

const routes = [
  route.group({ use: [web()] }, [
    route.get('/basket', async ({ query }) =>
      query.add ? Session.set('basket', query.add) : [await Session.get('basket')],
    ),
    route.get('/login', () => 'the form').use(auth.guest('/me')),
    route.post(
      '/login',
      { body: z.object({ email: z.string(), password: z.string(), remember: z.boolean().optional() }) },
      ({ body }) => auth.attempt(body).then(() => auth.intended('/home')),
    ),
    route.post('/logout', () => auth.signOut()),
    route.get('/me', async () => (await auth.user()).email).use(auth.required()),
    route.get('/edit/:email', ({ params }) => users.authorize('edit', params.email)),
  ]),
  route.post('/bare', () => 'written').use(auth.required()),
]

eachEngine('auth', (engine) => {
  const config = () => ({ database: engine.db, providers: [auth], routes })
  const start = () => serve(config())
  const status = async (visit, path = '/me', headers = {}) =>
    (await visit(path, { headers: { ...asJson.headers, ...headers } })).status
  async function signedIn(visitor, more) {
    const visit = visitor()
    await visit('/login', { form: { ...credentials, ...more } })
    return visit
  }
  beforeAll(() => createTables(engine.db, User))
  beforeEach(async () => {
    await engine.db.table('users').everyRow().delete()
    await createApp({ database: engine.db }).run(() => User.create(credentials))
  })

  it('sends a guest to sign in and back again, under a new session id', async () => {
    const visit = (await start()).visitor()
    await visit('/basket?add=tea')
    const before = visit.cookies.get('corvel_session')
    expect([(await visit('/me?tab=1')).headers.get('location'), await status(visit)]).toEqual(['/login', 401])
    expect((await visit('/login', { form: credentials })).headers.get('location')).toBe('/me?tab=1')
    expect([
      await visit.text('/me'),
      await visit.text('/basket'),
      (await visit('/login')).status,
      await status(visit, '/me', { cookie: `corvel_session=${before}` }),
    ]).toEqual(['a@example.com', '["tea"]', 302, 401])

    const cookie = `corvel_session=${visit.cookies.get('corvel_session')}`
    await visit('/logout', { method: 'POST' })
    expect([await status(visit), await status(visit, '/me', { cookie }), await visit.text('/basket')]).toEqual([
      401,
      401,
      '[null]',
    ])
  })

  it('does not say whether the name or the password was wrong, and throttles guesses', async () => {
    const { request } = await start()
    const attempt = (change) => request('/login', postJson({ ...credentials, ...change }))
    const [name, password] = await Promise.all(
      [{ email: 'no\0one' }, { password: 'wrong' }].map(async (change) => (await attempt(change)).json()),
    )
    expect([name, name.errors]).toEqual([password, { email: ['The email or the password is wrong.'] }])
    const statuses = await Promise.all(
      range(8, async () => (await attempt({ email: ' Á@example.com', password: 'wrong' })).status),
    )
    expect([
      statuses.filter((code) => code === 422).length,
      (await attempt({})).status,
      (await attempt({ email: 'other@example.com' })).status,
    ]).toEqual([4, 429, 422])
  })

  it('remembers a visitor whose session is gone, until they sign out', async () => {
    const { visitor } = await start()
    const [visit, forgetful] = [await signedIn(visitor, { remember: 'on' }), await signedIn(visitor)]
    const cookie = `corvel_remember_users=${visit.cookies.get('corvel_remember_users')}`
    for (const each of [visit, forgetful]) each.cookies.delete('corvel_session')
    expect([await status(visit), await status(forgetful)]).toEqual([200, 401])
    await visit('/logout', { method: 'POST' })
    expect(await status(visitor(), '/me', { cookie })).toBe(401)
  })

  it('signs out a user whom a global scope now hides', async () => {
    const visit = await signedIn((await start()).visitor, { remember: 'on' })
    const ban = (is_banned) => engine.db.table('users').everyRow().update({ is_banned })
    await ban(true)
    expect(await status(visit)).toBe(401)
    await ban(false)
    expect(await status(visit)).toBe(401)
  })

  it("takes API tokens under the app's scheme, and stores only their hashes", async () => {
    const { app, request } = await start()
    const user = await app.run(() => User.firstOrFail())
    const { token, id } = await app.run(() => auth.tokens.create(user, { name: 'a script' }))
    const as = (authorization) => status(request, '/me', { authorization })
    expect([
      await as(`Token ${token}`),
      await as(`Bearer ${token}`),
      await as('Token wrong'),
      (await request('/bare', { method: 'POST' })).headers.get('www-authenticate'),
    ]).toEqual([200, 401, 401, 'Token'])
    expect(JSON.stringify(await engine.db.table('corvel_tokens').get())).not.toContain(token)
    expect(await app.run(async () => [await auth.tokens.list(user), await auth.tokens.revoke(user, id)])).toMatchObject(
      [[{ id, name: 'a script', expiresAt: null }], true],
    )
    expect(await as(`Token ${token}`)).toBe(401)
  })

  it('lets tokens and resets expire', () =>
    withClock(new Date(), async (clock) => {
      const app = createApp(config())
      onTestFinished(() => app.close())
      const [api, reset] = await app.run(async () => [
        await auth.tokens.create(await User.first(), { expiresInSeconds: 60 }),
        await auth.passwords.requestReset(credentials.email),
      ])
      const client = testClient(app, { headers: { authorization: `Token ${api.token}` } })
      ;(await client.get('/me')).assertStatus(200)
      clock.advance(3_601_000)
      ;(await client.get('/me')).assertStatus(401)
      ;(await client.get('/me', { headers: { authorization: 'Basic c3RhZ2luZw==' } })).assertRedirect('/login')
      expect(
        (await failureOf(app.run(() => auth.passwords.reset(reset.token, credentials.password)))).errors,
      ).toHaveProperty('token')
    }))

  it('resets a password once, and ends every session and token', async () => {
    const { app, visitor } = await start()
    const visit = await signedIn(visitor, { remember: 'on' })
    const password = 'another long password'
    await app.run(async () => {
      const { user, token } = await auth.passwords.requestReset(credentials.email)
      await auth.tokens.create(user)
      expect([
        await auth.passwords.requestReset(credentials.email),
        await auth.passwords.requestReset('no@example.com'),
      ]).toEqual([null, null])
      expect([
        await status(visitor(), '/me', { authorization: `Token ${token}` }),
        (await failureOf(auth.passwords.reset(token, 'short'))).errors,
      ]).toMatchObject([401, { password: [expect.any(String)] }])
      const results = await Promise.allSettled(range(3, () => auth.passwords.reset(token, password)))
      expect([results.filter(({ value }) => value).length, await auth.tokens.list(user)]).toEqual([1, []])
    })
    expect([
      await status(visit),
      await status(await signedIn(visitor)),
      await status(await signedIn(visitor, { password })),
    ]).toEqual([401, 401, 200])
  })

  it("takes PHP's bcrypt hashes, and upgrades them", async () => {
    const { visitor, app } = await start()
    await engine.db.table('users').everyRow().update({ password: PHP.hash })
    expect([
      await status(await signedIn(visitor)),
      await status(await signedIn(visitor, { password: PHP.password })),
    ]).toEqual([401, 200])
    expect(await app.run(() => DB.table('users').value('password'))).toMatch(/^\$argon2id\$/)
    expect(await status(await signedIn(visitor, { password: PHP.password }))).toBe(200)
  })

  it('has policies that give 401 to a guest and 403 to the wrong user', async () => {
    const { visitor, app } = await start()
    const visit = await signedIn(visitor)
    expect([
      await status(visitor(), '/edit/a@example.com'),
      await status(visit, '/edit/b@example.com'),
      await status(visit, '/edit/a@example.com'),
    ]).toEqual([401, 403, 200])
    const user = await app.run(() => User.first())
    expect([
      await users.allows('edit', user.email),
      await auth.actingAs(user, () => users.allows('edit', user.email)),
    ]).toEqual([false, true])
  })

  it('trusts no cookie on a write from another site, even on a route without web()', async () => {
    const visit = await signedIn((await start()).visitor)
    const post = async (site) => (await visit('/bare', { method: 'POST', headers: { 'sec-fetch-site': site } })).status
    expect([await post('same-origin'), await post('cross-site')]).toEqual([200, 403])
  })
})
