import { HitCounter, Hits, route } from 'corvel'
import { column, model } from 'corvel/orm'
import { fakeHits, queriesOf, swap, withClock } from 'corvel/testing'
import { expect, it } from 'vitest'
import { range } from '../database/people.js'
import { createTables } from '../orm/blog.js'
import { serve } from '../support/apps.js'
import { codeOf, eachEngine } from '../support/engines.js'
import { boot, eventually, within } from './helpers.js'

const HOUR_MS = 3_600_000
const agentOf = (n) => `Mozilla/5.0 (X11; Linux x86_64; rv:${120 + n}.0) Gecko/20100101 Firefox/${120 + n}.0`
const routes = [route.get('/:page', ({ params }) => Hits.record(params.page))]
const visit = (app, page, n = 1, { headers, ...init } = {}) =>
  app.fetch(new Request(`http://localhost/${page}`, { ...init, headers: { 'user-agent': agentOf(n), ...headers } }))

eachEngine('hits', (engine) => {
  const start = (more) => boot({ database: engine.db, routes, hits: { flushSeconds: 3600, keepDays: 2 }, ...more })

  it('counts visits and visitors, and writes them in one statement', async () => {
    const app = await start()
    await app.run(async () => {
      expect(await Hits.count('home')).toEqual({ visits: 0, visitors: 0 })
      for (const n of [1, 1, 2, 3, 3]) await visit(app, 'home', n)
      await visit(app, 'Home')
      expect((await Hits.count('home')).visits).toBe(0)
      expect((await queriesOf(app, () => Hits.flush())).filter(({ sql }) => sql.startsWith('insert'))).toHaveLength(1)
      await visit(app, 'home', 1)
      await Hits.flush()
      expect([await Hits.count('home'), await Hits.count('Home')]).toEqual([
        { visits: 6, visitors: 3 },
        { visits: 1, visitors: 1 },
      ])
    })
  })

  it('ignores bots, prefetches and HEAD', async () => {
    const app = await start()
    await visit(app, 'quiet', 1, { headers: { 'user-agent': 'Googlebot/2.1' } })
    await visit(app, 'quiet', 1, { headers: { 'user-agent': '' } })
    await visit(app, 'quiet', 1, { headers: { 'sec-purpose': 'prefetch' } })
    await visit(app, 'quiet', 1, { method: 'HEAD' })
    await visit(app, 'quiet', 2)
    expect(await app.run(() => Hits.flush().then(() => Hits.count('quiet')))).toEqual({ visits: 1, visitors: 1 })
  })

  it('tells addresses apart without storing them, and writes by itself', async () => {
    const { app, request } = await serve({ database: engine.db, routes, trustProxy: 1, hits: { flushSeconds: 0.05 } })
    for (const ip of ['203.0.113.7', '203.0.113.8'])
      await request('/private', { headers: { 'user-agent': agentOf(1), 'x-forwarded-for': ip } })
    await eventually(() => app.run(() => Hits.count('private'))).toEqual({ visits: 2, visitors: 2 })
    expect(JSON.stringify(await engine.db.table('corvel_hits').get())).not.toMatch(/203\.0|Firefox/)
  })

  it('writes what is waiting when the app closes', async () => {
    const app = await start({ database: engine.url })
    await visit(app, 'last')
    await app.close()
    expect(await (await start()).run(() => Hits.count('last'))).toEqual({ visits: 1, visitors: 1 })
  })

  it('gives windows and a daily series, which rolling old rows up does not change', async () => {
    const database = await engine.another()
    const [app, other] = await Promise.all(range(2, () => start({ database })))
    await withClock('2026-03-01T12:00:00Z', (clock) =>
      app.run(async () => {
        for (const n of [1, 1, 2]) await visit(app, 'news', n)
        clock.advance(25 * HOUR_MS)
        for (const n of [2, 3]) await visit(app, 'news', n)
        await Hits.flush()
        expect([await Hits.count('news', { hours: 24 }), await Hits.count('news', { hours: 26 })]).toEqual([
          { visits: 2, visitors: 2 },
          { visits: 5, visitors: 3 },
        ])
        clock.set('2026-03-06T00:30:00Z')
        await Promise.all([app, other].map((each) => visit(each, 'news', 1).then(() => each.run(() => Hits.flush()))))
        expect([await Hits.count('news'), await engine.open({}, database).table('corvel_hits').count()]).toEqual([
          { visits: 7, visitors: 3 },
          2,
        ])
        expect(
          (await Hits.daily('news', { days: 6 })).map(({ day, visits, visitors }) => `${day} ${visits} ${visitors}`),
        ).toEqual([
          ...[
            '2026-03-01 3 2',
            '2026-03-02 2 2',
            '2026-03-03 0 0',
            '2026-03-04 0 0',
            '2026-03-05 0 0',
            '2026-03-06 2 1',
          ],
        ])
        expect(await codeOf(Hits.count('news', { hours: 49 }))).toBe('E_INVALID_VALUE')
      }),
    )
  })

  it('keeps hits that could not be written, and tries again by itself', async () => {
    const app = await start({ hits: { flushSeconds: 0.05 } })
    await app.run(() => Hits.count('kept'))
    await engine.db.schema.rename('corvel_hits', 'away')
    await visit(app, 'kept')
    await eventually(() => app.logs[0]?.message).toContain('Hits could not be written')
    await engine.db.schema.rename('away', 'corvel_hits')
    await eventually(() => app.run(() => Hits.count('kept')), 10_000).toEqual({ visits: 1, visitors: 1 })
  })

  it('counts records, with a class of your own', async () => {
    class Post extends model('posts', { id: column.id(), title: column.string() }) {}
    class ByHeader extends HitCounter {
      visitorOf = (request) => request.header('x-user')
    }
    await createTables(engine.db, Post)
    const config = {
      providers: [{ register: (container) => container.singleton(HitCounter, ByHeader) }],
      routes: [route.get('/:id', async ({ params }) => Hits.record(await Post.find(Number(params.id))))],
    }
    const app = await start(config)
    const posts = await app.run(async () => [await Post.create({ title: 'a' }), await Post.create({ title: 'b' })])
    for (const n of [1, 2]) await visit(app, posts[0].id, n, { headers: { 'x-user': 'same' } })
    await app.close()
    expect(await (await start()).run(() => Promise.all(posts.map((post) => Hits.count(post))))).toEqual([
      { visits: 2, visitors: 1 },
      { visits: 0, visitors: 0 },
    ])
  })
})

it('notes hits in a fake', () =>
  within({ routes }, async (app) => {
    const hits = fakeHits()
    await swap(Hits, hits, () => visit(app, 'home'))
    expect(hits.recorded).toEqual(['home'])
  }))
