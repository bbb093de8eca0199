import { createReadStream } from 'node:fs'
import { Checkbox, cors, createApp, Form, Input, openApi, redirect, route, Select, Session, view, web } from 'corvel'
import { client } from 'corvel/client'
import { testClient, withClock } from 'corvel/testing'
import { describe, expect, it, onTestFinished } from 'vitest'
import { z } from 'zod'
import { key, serve } from '../support/apps.js'

function appOf(routes, use = []) {
  const app = createApp({ key, routes, use })
  onTestFinished(() => app.close())
  return app
}

it('closes a stream that is never read, and survives one that fails', async () => {
  const streams = []
  const open = (path) => () => streams[streams.push(createReadStream(path)) - 1]
  const replace = async (_, next) => (await next()) && { replaced: true }
  const visitor = testClient(
    appOf([route.get('/missing', open('missing.csv')), route.get('/kept', open('package.json')).use(replace)]),
  )
  await visitor.request('HEAD', '/missing')
  await visitor.get('/kept')
  await expect.poll(() => streams.map(({ closed }) => closed)).toEqual([true, true])
})

it('refuses an async component deep in a page', async () => {
  const Inner = async () => <b>inner</b>
  const { request, logs } = await serve({
    routes: [
      route.get('/', () =>
        view(() => (
          <p>
            <Inner />
          </p>
        )),
      ),
    ],
  })
  expect((await request('/')).status).toBe(500)
  expect(logs.at(-1).message).toContain('Inner is async')
})

it('gives a new session to a browser that missed its new id', () =>
  withClock(new Date(), async (clock) => {
    const count = async () => {
      Session.set('count', (await Session.get('count', 0)) + 1)
      return { count: await Session.get('count') }
    }
    const app = appOf([route.get('/count', count), route.get('/renew', async () => void (await Session.regenerate()))])
    const visitor = testClient(app)
    await visitor.get('/count')
    await testClient(app, { headers: { cookie: visitor.cookies.headerFor('/') } }).get('/renew')
    clock.advance(6000)
    await visitor.get('/count')
    expect((await visitor.get('/count')).json()).toEqual({ count: 2 })
  }))

describe('a failed form', () => {
  const Page = () => (
    <Form>
      <Input name="phones[]" />
      <Input name="phones[]" />
      <Input name="confirm" type="password" />
      <Input name="apiToken" value="stored" />
      <Checkbox name="isSecret" />
      <Select name="secretaryId" options={[1, 2, 3]} value={3} />
    </Form>
  )
  const routes = [
    route.get('/', () => view(Page)),
    route.post('/', { body: z.object({ phones: z.array(z.string().max(3)) }) }, () => redirect('/')),
    route.get('/flashed', () => Session.get('corvel.flash')),
    route.get('/mark', async () => (await Session.has('mark')) || void Session.set('mark', 1)),
  ]

  it('comes back as it was filled in, and stores no secret', async () => {
    const visitor = testClient(appOf(routes, [web()]))
    expect((await visitor.get('/')).text).toContain('name="_secrets[]" value="confirm"')
    const form = {
      'phones[]': ['111', '2222'],
      confirm: 'hidden',
      '_secrets[]': 'confirm',
      apiToken: 'hidden',
      isSecret: true,
      secretaryId: 2,
    }
    await visitor.post('/', { form })
    expect((await visitor.getJson('/flashed')).json().form.old).toMatchObject({ confirm: null, apiToken: null })
    const { text } = await visitor.get('/')
    expect(text).toMatch(
      /id="phones-0"[^>]*"form-control"[^>]*value="111".*id="phones-1"[^>]*is-invalid[^>]*value="2222"/,
    )
    expect(text).toMatch(/value="stored".*name="isSecret"[^>]* checked.*value="2" selected/)
  })

  it("pushes no one else's session out of memory, however large", async () => {
    const app = appOf(routes, [web()])
    const visitor = testClient(app)
    await visitor.get('/mark')
    for (let count = 0; count < 55; count++)
      await testClient(app).post('/', { form: { 'phones[]': 'x'.repeat(990_000) } })
    expect((await visitor.getJson('/mark')).text).toBe('true')
  })
})

it('sends a body with a file in it with the meaning that it has without', async () => {
  const body = z.object({
    files: z.array(z.file()),
    name: z.string().optional(),
    tags: z.array(z.string()).optional(),
    news: z.boolean().optional(),
  })
  const app = appOf([
    route.patch('/', { body, query: z.object({ only: z.array(z.string()) }) }, async ({ body, query }) => ({
      ...body,
      ...query,
      files: await body.files[0].text(),
    })),
  ])
  const api = client('http://localhost', { fetch: (request) => app.fetch(request) })
  const given = { files: [new File(['content'], 'a.txt')], name: '', tags: [] }
  expect(await api.patch('/', { body: given, query: { only: [] } })).toEqual({
    files: 'content',
    name: '',
    tags: [],
    only: [],
  })
})

it('tries each constraint in one place, before a parameter that has none', async () => {
  const answer = (path, kind) => route.get(path, () => ({ kind }))
  const visitor = testClient(
    appOf([
      answer('/x/:any', 'any'),
      answer('/x/:id', 'id').where({ id: /\d+/ }),
      answer('/x/:slug', 'slug').where({ slug: /[a-z]+/ }),
      answer('/x/:odd', 'odd').where({ odd: /[(]\d+/ }),
      answer('/x/new', 'new'),
    ]),
  )
  const kinds = await Promise.all(
    ['1', 'a', '(1', 'new', 'A'].map(async (part) => (await visitor.get(`/x/${part}`)).json().kind),
  )
  expect(kinds).toEqual(['id', 'slug', 'odd', 'new', 'any'])
  await expect(async () => testClient(appOf([answer('/x/:user-id')])).get('/')).rejects.toThrow('no hyphen')
})

it("holds a form to its own route's limits, and lets another site read the refusal", async () => {
  const small = route
    .post('/', { limits: { bodyBytes: 100, uploadBytes: 100 } }, () => ({}))
    .use(cors({ origins: '*' }))
  const visitor = testClient(appOf([small, route.delete('/', () => ({}))]))
  const text = 'x'.repeat(5000)
  const refused = await visitor.post('/', { form: { text } })
  expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([413, '*'])
  expect((await visitor.post('/', { form: { file: new File([text], 'a.txt') } })).status).toBe(413)
  expect((await visitor.post('/', { form: { text, _method: 'DELETE' } })).status).toBe(200)
})

it('describes a shared schema once, and a path once', () => {
  const Tag = z.object({ name: z.string() }).meta({ id: 'Tag' })
  const { paths, components } = openApi(
    [
      route.get('/t/:id', { query: Tag }, () => ({})),
      route.put('/t/:tag', { body: z.object({ tag: Tag }) }, () => ({})),
      route.post('/t', { body: z.array(Tag) }, () => ({})),
    ],
    { title: 'Tags', version: '1' },
  )
  expect([Object.keys(paths), Object.keys(components.schemas)]).toEqual([
    ['/t/{id}', '/t'],
    ['Problem', 'Tag'],
  ])
  expect(['get', 'put'].map((verb) => paths['/t/{id}'][verb].parameters.map(({ name }) => name))).toEqual([
    ['id', 'name'],
    ['id'],
  ])
})

it('has a test client that follows redirects as a browser does', async () => {
  const to = (status, location) => () => new Response(null, { status, headers: { location } })
  const visitor = testClient(
    appOf([
      route.post('/a', to(307, '/b/c')),
      route.post('/b/c', to(303, 'd')),
      route.get('/b/d', to(201, '/elsewhere')),
    ]),
  )
  expect((await visitor.post('/a', { json: {}, followRedirects: true })).status).toBe(201)
})
