import { Bus, Command, createApp, DB, htmlOnly, json, now, redirect, route, Session, view, web } from 'corvel'
import { column, model } from 'corvel/orm'
import {
  assertQueryCount,
  assertUsesTrait,
  fake,
  queriesOf,
  rolledBack,
  spy,
  swap,
  testClient,
  traitHost,
  withClock,
} from 'corvel/testing'
import { members, trait, withTraits } from 'corvel/traits'
import { beforeAll, describe, expect, it } from 'vitest'
import { z } from 'zod'
import { createTables } from '../orm/blog.js'
import { codeOf, eachEngine, failureOf } from '../support/engines.js'

class Ping extends Command {}
const Page = ({ title }) => <h1>{title}</h1>
const app = createApp({
  routes: route.group({ use: [web()] }, [
    route.get('/page', () => view(Page, { title: 'A & B', list: [{ id: 1, more: 2 }], tip: htmlOnly('tip') })),
    route.post('/save', { body: z.object({ size: z.number() }) }, ({ body }) =>
      redirect('/page').with('success', `Saved ${body.size}`),
    ),
    route.post('/upload', async ({ body }) => body.file.text()),
    route.get('/count', async () => {
      Session.set('count', (await Session.get('count', 0)) + 1)
      return json(await Session.get('count')).withCookie('brief', '1', { maxAgeSeconds: 60 })
    }),
    route.get('/ping', async () => ({ answer: await Bus.dispatch(new Ping()), at: now() })),
  ]),
})

describe('fakes', () => {
  it('are partial, record their calls, and reach a handler', async () => {
    const bus = fake(Bus, { dispatch: async () => 'pong' })
    ;(await swap(Bus, bus, () => testClient(app).getJson('/ping'))).assertJson({ answer: 'pong' })
    expect([bus.dispatch.calls, await codeOf(() => bus.handle)]).toEqual([[[new Ping()]], 'E_NOT_FAKED'])
    const double = spy((number) => number * 2)
    expect([double(2), double.calls]).toEqual([4, [[2]]])
  })
})

describe('the test client', () => {
  it('keeps cookies, each client its own, until they expire', () =>
    withClock('2026-03-01', async (clock) => {
      const client = testClient(app)
      await client.get('/count')
      expect([
        (await client.get('/count')).json(),
        (await testClient(app).get('/count')).json(),
        client.cookies.get('brief'),
      ]).toEqual([2, 1, '1'])
      clock.advance(61_000)
      expect(client.cookies.get('brief')).toBeUndefined()
    }))

  it('asserts on views, redirects, flash and validation', async () => {
    const client = testClient(app)
    ;(await client.get('/page'))
      .assertStatus(200)
      .assertView(Page, { list: [{ id: 1 }], tip: 'tip' })
      .assertSee('A & B')
      .assertHeader('content-type', /html/)
    ;(await client.post('/save', { form: { size: 3 } })).assertRedirect('/page').assertFlash('success', 'Saved 3')
    ;(await client.post('/save', { form: { size: 'x' } })).assertRedirect('/page').assertInvalid('size')
    ;(await client.post('/save', { json: {} })).assertStatus(422).assertInvalid('size')
    expect((await client.post('/save', { form: { size: 3 }, followRedirects: true })).props.title).toBe('A & B')
    expect((await client.post('/upload', { form: { file: new File(['hi'], 'a.txt') } })).text).toBe('hi')
  })

  it.each([
    [(page) => page.assertStatus(201)],
    [(page) => page.assertJson({})],
    [(page) => page.assertSee('C')],
    [(page) => page.assertHeader('vary', 'x')],
    [(page) => page.assertView(() => null)],
    [(page) => page.assertView(Page, { list: [] })],
    [(page) => page.assertRedirect()],
    [(page) => page.assertFlash('success')],
    [(page) => page.assertInvalid()],
    [(_, saved) => saved.assertRedirect('/other')],
    [(_, saved) => saved.assertFlash('success', 'other')],
  ])('fails %s', async (assert) => {
    const client = testClient(app)
    const replies = [await client.get('/page'), await client.post('/save', { form: { size: 1 } })]
    expect(await codeOf(() => assert(...replies))).toBe('ERR_ASSERTION')
  })
})

describe('trait helpers', () => {
  const Greets = trait(
    'Greets',
    (Base) =>
      class extends Base {
        greet() {
          return `Hello, ${this.name}`
        }
      },
    { requires: members('name') },
  )

  it('host a trait alone', () => {
    expect(traitHost([Greets], { name: 'a name' }).greet()).toBe('Hello, a name')
  })

  it('assert that a class uses a trait as it is', async () => {
    class Plain extends withTraits(Object, [Greets]) {}
    class Changed extends Plain {
      greet() {}
    }
    assertUsesTrait(Plain, Greets)
    expect((await failureOf(() => assertUsesTrait(Changed, Greets))).message).toBe(
      'Changed overrides "greet" of Greets.',
    )
    expect((await failureOf(() => assertUsesTrait(Ping, Greets))).message).toBe('Ping does not use Greets.')
  })
})

eachEngine('database helpers', (engine) => {
  class Note extends model('notes', { id: column.id(), text: column.string().unique() }, { timestamps: true }) {}
  beforeAll(() => createTables(engine.db, Note))
  const start = () =>
    createApp({
      database: engine.db,
      routes: [route.post('/', () => DB.transaction(() => Note.create({ text: 'a' }), { isolation: 'serializable' }))],
    })

  it('roll a test back, and let the code inside behave as if they did not', async () => {
    const own = start()
    const committed = []
    await rolledBack(own, async () => {
      ;(await testClient(own).post('/')).assertStatus(200)
      expect(await codeOf(DB.table('notes').insert({ text: 'a' }))).toBe('E_UNIQUE_VIOLATION')
      await DB.transaction(() => DB.afterCommit(() => committed.push('inside')))
      await DB.afterCommit(() => committed.push('outside'))
      expect([await Note.count(), committed]).toEqual([1, ['inside', 'outside']])
    })
    expect(await engine.db.table('notes').count()).toBe(0)
  })

  it("count a callback's queries, and no others", async () => {
    const [statements] = await Promise.all([queriesOf(start(), () => Note.count()), engine.db.table('notes').get()])
    expect(statements.map(({ sql }) => sql)).toEqual([expect.stringContaining('count(*)')])
    await assertQueryCount(engine.db, 0, () => {})
    expect((await failureOf(assertQueryCount(start(), 0, () => Note.all()))).message).toMatch(/but 1 ran:\n {2}select/)
  })

  it('set the clock that timestamps go by', () =>
    rolledBack(start(), () =>
      withClock('2001-01-01T00:00:00Z', async (clock) => {
        const note = await Note.create({ text: 'a' })
        clock.set('2002-01-01T00:00:00Z')
        expect((await note.update({ text: 'b' })).toJSON()).toMatchObject({
          createdAt: '2001-01-01T00:00:00.000Z',
          updatedAt: '2002-01-01T00:00:00.000Z',
        })
      }),
    ))
})
