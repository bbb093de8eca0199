import { randomUUID } from 'node:crypto'
import { createApp, Form, rateLimit, route, Session, SessionStore, view, web } from 'corvel'
import { testClient, withClock } from 'corvel/testing'
import { describe, expect, it, onTestFinished } from 'vitest'
import { range } from '../database/people.js'
import { serve } from '../support/apps.js'
import { eachEngine, gate } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { startProxy } from '../support/proxy.js'

function routesWith({ arrived, proceed } = {}) {
  const read = () => Promise.all(['a', 'b', '__proto__'].map((name) => Session.get(name, 'none')))
  return route.group({ use: [web()] }, [
    route.get('/read', read),
    route.get('/page', () => view(() => <Form />)),
    route.get('/set/:name', async ({ params, query }) => {
      await read()
      if (query.slow) await Promise.all([arrived.open(), proceed.opened])
      Session.set(params.name, query.value ?? null)
    }),
    route.get('/add/:name', ({ params }) => Session.set(params.name, 1)),
    route.get(
      '/count',
      async () => (await Promise.all(range(12, (name) => Session.has(String(name))))).filter(Boolean).length,
    ),
    route.get('/delete/:name', ({ params }) => Session.delete(params.name)),
    route.get('/regenerate', () => Session.regenerate()),
    route.get('/destroy', () => Session.destroy()),
  ])
}

function behavesAsAStore(configOf) {
  const start = (gates) => serve({ ...configOf(), routes: routesWith(gates) })
  const values = async (visit, init) => (await visit('/read', init)).json()

  it("keep each visitor's values", async () => {
    const { visitor } = await start()
    const visit = visitor()
    for (const path of ['/set/a?value=%00é', '/set/b', '/set/__proto__?value[x]=1']) await visit(path)
    expect([await values(visit), await values(visitor())]).toEqual([
      ['\0é', null, { x: '1' }],
      ['none', 'none', 'none'],
    ])
    await visit('/delete/b')
    expect((await values(visit))[1]).toBe('none')
  })

  it('keep the changes of overlapping requests', async () => {
    const gates = { arrived: gate(), proceed: gate() }
    const visit = (await start(gates)).visitor()
    await visit('/page')
    await Promise.all(range(12, (name) => visit(`/add/${name}`)))
    const slow = visit('/set/a?slow=1&value=slow')
    await gates.arrived.opened
    await visit('/set/b?value=quick')
    gates.proceed.open()
    await slow
    expect([await values(visit), await (await visit('/count')).json()]).toEqual([['slow', 'quick', 'none'], 12])
  })

  it.each([
    ['/destroy', 'none'],
    ['/regenerate', 'kept'],
  ])('cannot be revived by a late request after %s', async (path, value) => {
    const gates = { arrived: gate(), proceed: gate() }
    const visit = (await start(gates)).visitor()
    await visit('/set/b?value=kept')
    const old = { headers: { cookie: `corvel_session=${visit.cookies.get('corvel_session')}` } }
    const slow = visit('/set/a?slow=1&value=late')
    await gates.arrived.opened
    await visit(path)
    gates.proceed.open()
    await slow
    expect([await values(visit), await values(visit, old)]).toEqual([
      ['none', value, 'none'],
      ['none', 'none', 'none'],
    ])
  })

  it('last for as long as they are used', () =>
    withClock(new Date(), async (clock) => {
      const app = createApp({ ...configOf(), routes: routesWith() })
      onTestFinished(() => app.close())
      const client = testClient(app)
      await client.get('/set/a?value=1')
      for (const [hours, value] of [
        [1.5, '1'],
        [1.5, '1'],
        [2.1, 'none'],
      ]) {
        clock.advance(hours * 3_600_000)
        expect((await client.get('/read')).json()[0]).toBe(value)
      }
    }))
}

describe('sessions in memory', () => {
  behavesAsAStore(() => ({}))

  it('cost no store access unless they are used, and ignore an id that was made up', async () => {
    const { app, visitor } = await serve({ routes: routesWith() })
    const visit = visitor()
    await visit('/set/a')
    const uses = []
    app.container.extend(
      SessionStore,
      (store) => new Proxy(store, { get: (_, name) => uses.push(name) && store[name].bind(store) }),
    )
    await visit('/page')
    await visit('/read', { headers: { cookie: 'corvel_session=made-up' } })
    expect(uses).toEqual([])
    await visit('/read')
    expect(uses).toEqual(['read'])
  })
})

eachEngine('sessions', (engine) => behavesAsAStore(() => ({ database: engine.url, session: { store: 'database' } })))

describe.skipIf(!redisUrl)('with Redis', () => {
  behavesAsAStore(() => ({ redis: redisUrl, session: { store: 'redis' } }))

  it('two apps share sessions and rate limits', async () => {
    const limited = route.get('/limited', () => 'ok').use(rateLimit({ max: 1, name: randomUUID() }))
    const [one, two] = await Promise.all(
      [1, 2].map(() => serve({ redis: redisUrl, session: { store: 'redis' }, routes: [routesWith(), limited] })),
    )
    const cookie = (await one.request('/set/a?value=shared')).headers.get('set-cookie').split(';')[0]
    expect((await (await two.request('/read', { headers: { cookie } })).json())[0]).toBe('shared')
    expect([(await one.request('/limited')).status, (await two.request('/limited')).status]).toEqual([200, 429])
  })

  it('answers 503 while it is away, and recovers', async () => {
    const proxy = await startProxy(redisUrl)
    const visit = (await serve({ redis: proxy.url, session: { store: 'redis' }, routes: routesWith() })).visitor()
    await visit('/set/a')
    proxy.setDown(true)
    expect([(await visit('/read')).status, (await visit('/page')).status]).toEqual([503, 200])
    proxy.setDown(false)
    await expect.poll(async () => (await visit('/read')).status, { timeout: 5000 }).toBe(200)
  })
})
