import { Validator } from '@seriousme/openapi-schema-validator'
import { createApp, DB, Get, openApi, Post, route, signed, signedUrl, url } from 'corvel'
import { inject, token } from 'corvel/container'
import { column, model } from 'corvel/orm'
import { testClient, withClock } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { postJson, rawRequest, serve } from '../support/apps.js'
import { codeOf } from '../support/engines.js'

const echo =
  (label) =>
  ({ params, request }) => ({ label, params, method: request.method })
const answers = async (request, ...calls) =>
  Promise.all(
    calls.map(async (call) => {
      const [method, path] = call.split(' ')
      const reply = await request(path, { method })
      return reply.ok ? reply.json() : reply.status
    }),
  )

describe('routes', () => {
  it('take optional, constrained and typed parameters', async () => {
    const { request } = await serve({
      routes: [
        route.get('/pages/:page?', echo('page')),
        route.get('/items/:id/:part', echo('number')).where({ id: /^(\d+|none)$/ }),
        route.get('/items/:slug/:part', echo('slug')),
        route.get('/years/:year', { params: z.object({ year: z.int().min(2000) }) }, echo('year')),
        route.any('/any', echo('any')),
      ],
    })
    expect(
      await answers(
        request,
        'GET /pages',
        'GET /pages/2/',
        'GET /items/12/a',
        'GET /items/12x/a',
        'GET /items//a',
        'GET /years/2026',
        'GET /years/old',
        'PATCH /any',
      ),
    ).toMatchObject([
      { params: {} },
      { params: { page: '2' } },
      { label: 'number', params: { id: '12', part: 'a' } },
      { label: 'slug' },
      404,
      { params: { year: 2026 } },
      404,
      { method: 'PATCH' },
    ])
  })

  it('answer HEAD, OPTIONS and 405 by themselves, and fall back only where no route has the path', async () => {
    const routes = [
      route.get('/a', () => 'four'),
      route.put('/a', () => 1),
      route.fallback(echo('site')),
      route.group({ prefix: '/api' }, [route.fallback(echo('api'))]),
    ]
    const { request, port } = await serve({ routes })
    expect(await rawRequest(port, 'HEAD /a')).toMatch(/content-length: 4\r\n[\s\S]*\r\n\r\n$/)
    for (const [method, status] of [
      ['OPTIONS', 204],
      ['DELETE', 405],
    ]) {
      const reply = await request('/a', { method })
      expect([reply.status, reply.headers.get('allow')]).toEqual([status, 'GET, HEAD, PUT, OPTIONS'])
    }
    expect((await answers(request, 'GET /', 'POST /b/c', 'GET /api', 'GET /api/x')).map(({ label }) => label)).toEqual([
      'site',
      'site',
      'api',
      'api',
    ])
    expect(await rawRequest(port, 'GET /%zz')).toMatch(/^HTTP\/1.1 400/)
  })

  it('go to controllers from the container: by name, as a resource, or by decorators', async () => {
    const Word = token('word')
    class Tags {
      word = inject(Word)
      index = undefined
      create() {
        return ['create', this.word]
      }
      update({ params, body }) {
        return ['update', params.id, body]
      }
      @Get('/one/:id', { name: 'one' })
      @Post('/two', { use: [() => ['stopped']] })
      show({ params }) {
        return ['show', params.id]
      }
    }
    const routes = [
      route.get('/plain', [Tags, 'create']),
      route.resource('/tags', Tags, { update: { body: z.object({ a: z.number().default(1) }) } }),
      route.controller(Tags),
    ]
    const { request, app } = await serve({
      routes,
      providers: [{ register: (container) => void container.instance(Word, 'w') }],
    })
    expect(
      await answers(
        request,
        'GET /plain',
        'GET /tags/create',
        'GET /tags/7',
        'PATCH /tags/7',
        'DELETE /tags/7',
        'GET /one/8',
        'POST /two',
      ),
    ).toEqual([
      ['create', 'w'],
      ['create', 'w'],
      ['show', '7'],
      ['update', '7', { a: 1 }],
      405,
      ['show', '8'],
      ['stopped'],
    ])
    expect(await app.run(() => [url('tags.show', { id: 1 }), url('one', { id: 2 })])).toEqual(['/tags/1', '/one/2'])
  })

  it("bind a parameter to a record, through the model's scopes", async () => {
    const columns = { id: column.id(), slug: column.string() }
    class Post extends model('posts', columns, { globalScopes: { shown: (q) => q.where('slug', '!=', 'hidden') } }) {}
    const show = ({ params }) => params.post
    const routes = [
      route.get('/id/:post', { bind: { post: Post } }, show).name('post'),
      route.get('/query/:post', { bind: { post: Post.select('slug') } }, show),
      route.get('/slug/:post', { bind: { post: (slug) => Post.where('slug', slug).first() } }, show),
    ]
    const boot = () =>
      DB.schema.create('posts', columns).then(() => Post.createMany([{ slug: 'a' }, { slug: 'hidden' }]))
    const { request, app } = await serve({ database: 'sqlite::memory:', routes, providers: [{ boot }] })
    expect(
      await answers(request, 'GET /id/1', 'GET /query/1', 'GET /slug/a', 'GET /id/2', 'GET /id/x', 'GET /slug/hidden'),
    ).toEqual([{ id: 1, slug: 'a' }, { slug: 'a' }, { id: 1, slug: 'a' }, 404, 404, 404])
    expect(await app.run(async () => url('post', { post: await Post.find(1) }))).toBe('/id/1')
  })

  it.each([
    [[route.get('/a', () => 1).name('a'), route.group({}, [route.get('/b', () => 1).name('a')])], 'E_DUPLICATE_ROUTE'],
    [[route.get('/a/:b?', () => 1), route.any('/a', () => 1)], 'E_DUPLICATE_ROUTE'],
    [[route.get('/a/:b?/c', () => 1)], 'E_INVALID_ROUTE'],
    [[route.get('/a', [class {}, 'show'])], 'E_INVALID_ROUTE'],
    [[route.get('/a', { boddy: z.string() }, () => 1)], 'E_INVALID_ROUTE'],
    [[route.get('/a', { bind: { id: () => 1 } }, () => 1)], 'E_INVALID_ROUTE'],
    [[route.get('/a/:id', () => 1).where({ di: /a/ })], 'E_INVALID_ROUTE'],
  ])('fail at start-up for mistake %#', async (routes, code) => {
    expect(await codeOf(() => createApp({ routes }))).toBe(code)
  })
})

describe('URLs', () => {
  const files = route.group({ prefix: '/teams/:team', name: 'teams' }, [
    route.group({ name: 'files' }, [
      route
        .get('/files/*path', ({ query }) => query)
        .name('show')
        .use(signed()),
    ]),
  ])
  const app = createApp({ url: 'https://example.com', routes: [files] })
  const values = { team: 'a/b é', path: 'x/y?.txt', tags: ['1', '&'] }

  it('are made from names, with every value encoded', async () => {
    await app.run(async () => {
      expect(url('teams.files.show', values, { absolute: true })).toBe(
        'https://example.com/teams/a%2Fb%20%C3%A9/files/x/y%3F.txt?tags%5B%5D=1&tags%5B%5D=%26',
      )
      for (const mistake of [
        ['nope'],
        ['teams.files.show', { team: 1 }],
        ['teams.files.show', { team: '..', path: 'a' }],
      ])
        expect(await codeOf(() => url(...mistake))).toBe('E_INVALID_URL')
    })
  })

  it('can be signed, and then work only as they are, until they expire', () =>
    withClock('2026-03-01', async (clock) => {
      const link = await app.run(() => signedUrl('teams.files.show', values, { expiresInSeconds: 60 }))
      const get = (path) => testClient(app).getJson(path)
      expect((await get(link)).json()).toEqual({ tags: ['1', '&'] })
      for (const changed of [
        link.replace('x/y', 'x/z'),
        `${link}&admin=1`,
        link.replace('expires=1', 'expires=2'),
        link.slice(0, -1),
        link.split('?')[0],
      ])
        (await get(changed)).assertStatus(403)
      clock.advance(61_000)
      ;(await get(link)).assertJson({ code: 'E_EXPIRED_SIGNATURE' })
    }))
})

describe('route schemas', () => {
  const Thing = z.object({
    name: z.string(),
    code: z.string().optional(),
    size: z.number().nullable(),
    isOn: z.boolean().default(true),
    tags: z.array(z.int()),
    at: z.date().optional(),
    big: z.bigint().optional(),
    rows: z.array(z.object({ kind: z.enum(['1', '2']), level: z.literal([1, 2]) })).optional(),
  })
  class Person extends model('people', {
    name: column.string(),
    age: column.integer().nullable(),
    isOn: column.boolean().default(true),
    password: column.password(),
  }) {}
  const start = () =>
    serve({
      routes: [
        route.post('/', { body: Thing, query: z.object({ dry: z.boolean().optional() }) }, ({ body, query }) => ({
          ...body,
          ...query,
          types: [typeof body.big, body.at instanceof Date],
        })),
        route.patch('/', { body: Person.updateSchema }, ({ body }) => body),
      ],
    })
  const send = async (text, method = 'POST') =>
    (await (await start()).request('/', { method, body: new URLSearchParams(text) })).json()

  it('read a form and JSON alike', async () => {
    const json = {
      name: '007',
      size: 1.5,
      isOn: true,
      tags: [1],
      at: '2026-03-01T10:00:00.000Z',
      big: '9007199254740993',
      rows: [{ kind: '1', level: 2 }],
    }
    const expected = { ...json, types: ['bigint', true] }
    expect(
      await send(
        'name=007&size=1.5&isOn=false&isOn=on&tags=1&at=2026-03-01T10:00&big=9007199254740993&rows[4][kind]=1&rows[4][level]=2',
      ),
    ).toEqual(expected)
    expect(await (await (await start()).request('/', postJson(json))).json()).toEqual(expected)
  })

  it('take a blank optional field as null, and an unticked box or "false" as false', async () => {
    for (const box of ['', '&isOn=false'])
      expect(await send(`name=false&code=&size=${box}`)).toEqual({
        name: 'false',
        size: null,
        isOn: false,
        tags: [],
        types: ['undefined', false],
      })
    expect(await send('age=&password=', 'PATCH')).toEqual({ age: null, isOn: false })
    expect((await send('name=+', 'PATCH')).errors).toEqual({ name: ['Name is required.'] })
    expect(await (await (await start()).request('/', postJson({ age: 3 }, 'PATCH'))).json()).toEqual({ age: 3 })
  })

  it('report the faults of the query and the body together, and read no JSON text as a number', async () => {
    const reply = await (await start()).request('/?dry=maybe', postJson({ size: '1', tags: [1, 'x'] }))
    expect([reply.status, (await reply.json()).errors]).toEqual([
      422,
      {
        dry: [expect.any(String)],
        name: ['Name is required.'],
        size: [expect.any(String)],
        'tags.1': [expect.any(String)],
      },
    ])
  })

  it('give an OpenAPI 3.1 document that passes a validator', async () => {
    const Tree = z.object({
      name: z.string(),
      get children() {
        return z.array(Tree)
      },
    })
    const Named = z.object({ id: z.int() }).meta({ id: 'Named' })
    const routes = [
      route
        .post(
          '/things',
          { body: Thing, response: { 201: z.object({ thing: Named, tree: Tree }), 204: null }, summary: 'Add' },
          () => 1,
        )
        .name('things.store'),
      route
        .put(
          '/trees/:id/:part?',
          {
            body: Tree,
            params: z.object({ id: z.int() }),
            query: z.object({ dry: z.boolean() }),
            response: Person.createSchema,
          },
          () => 1,
        )
        .name('trees'),
      route.post('/files', { body: z.object({ file: z.file() }) }, () => 1),
      route.any('/any', () => 1),
      route.assets('/assets', '.'),
    ]
    const document = openApi(routes, { title: 'Things', version: '1', servers: ['https://example.com'] })
    const validator = new Validator()
    expect([
      await validator.validate(structuredClone(document)),
      validator.version,
      Boolean(validator.resolveRefs()),
    ]).toEqual([{ valid: true }, '3.1', true])
    expect(Object.keys(document.paths)).toEqual(['/things', '/trees/{id}/{part}', '/trees/{id}', '/files', '/any'])
    expect(document.paths['/trees/{id}'].put.parameters).toMatchObject([
      { name: 'id', in: 'path', schema: { type: 'integer' } },
      { name: 'dry', in: 'query', required: true },
    ])
    expect(document.paths['/things'].post).toMatchObject({
      requestBody: {
        content: { 'application/json': { schema: { properties: { at: { type: 'string', format: 'date-time' } } } } },
      },
      responses: {
        201: {
          content: {
            'application/json': { schema: { properties: { thing: { $ref: '#/components/schemas/Named' } } } },
          },
        },
        422: {},
      },
    })
    expect(Object.keys(document.paths['/files'].post.requestBody.content)).toEqual(['multipart/form-data'])
  })
})
