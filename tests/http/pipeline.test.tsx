import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ajaxify, createApp, HttpError, htmlOnly, json, redirect, route, ViewReply, view, web } from 'corvel'
import { describe, expect, it } from 'vitest'
import { asBrowser, asJson, rawRequest, serve } from '../support/apps.js'
import { codeOf, scratchFolder } from '../support/engines.js'

const Hello = ({ name, tip }) => (
  <html lang="en">
    <h1>{name}</h1>
    {tip}
  </html>
)
const fail = (error) => () => {
  throw error
}

describe('routes', () => {
  it('give parameters decoded once, and ignore a trailing slash', async () => {
    const { request } = await serve({
      routes: [
        route.group({ prefix: '/a' }, [route.get('/:one/*rest', ({ params }) => params), route.get('/', () => 'root')]),
      ],
    })
    expect(await (await request('/a/x%2Fy%2525/b/c%20d')).json()).toEqual({ one: 'x/y%25', rest: 'b/c d' })
    expect([await (await request('/a')).text(), await (await request('/a/')).text()]).toEqual(['root', 'root'])
  })

  it('answer 404, 405 and 400 where none matches', async () => {
    const { request, port } = await serve({ routes: [route.post('/things/:id', () => 1)] })
    expect(await (await request('/nothing')).json()).toEqual({
      code: 'E_NOT_FOUND',
      message: 'There is nothing at this address.',
    })
    const wrong = await request('/things/1')
    expect([wrong.status, wrong.headers.get('allow')]).toEqual([405, expect.stringContaining('POST')])
    expect(await rawRequest(port, 'POST /things/%E0%A4%A')).toMatch(/^HTTP\/1.1 400/)
  })

  it('refuse a duplicate at start-up', async () => {
    expect(await codeOf(() => createApp({ routes: [route.get('/a/:x', () => 1), route.get('/a/:y/', () => 2)] }))).toBe(
      'E_DUPLICATE_ROUTE',
    )
  })

  it('turn what a handler returns into a reply', async () => {
    const results = {
      text: '<b>',
      nothing: undefined,
      big: { id: 2n ** 63n, bytes: Buffer.from('hi') },
      made: json([], 201),
      away: redirect('/é?a=%20\r\nx: y'),
    }
    const { request } = await serve({ routes: [route.get('/:name', ({ params }) => results[params.name])] })
    expect((await request('/text')).headers.get('content-type')).toBe('text/plain; charset=utf-8')
    expect((await request('/nothing')).status).toBe(204)
    expect(await (await request('/big')).json()).toEqual({ id: '9223372036854775808', bytes: 'aGk=' })
    expect((await request('/made')).status).toBe(201)
    expect((await request('/away')).headers.get('location')).toBe('/%C3%A9?a=%20%0D%0Ax:%20y')
  })

  it('serve a folder, and nothing outside it', async () => {
    const folder = scratchFolder()
    writeFileSync(join(folder, 'a b%.css'), 'p {}')
    writeFileSync(join(folder, '.env'), 'secret')
    const { request, port } = await serve({
      routes: [route.assets('/assets', folder), route.assets('/inner', join(folder, 'inner'))],
    })
    expect(await (await request('/assets/a%20b%25.css')).text()).toBe('p {}')
    for (const path of [
      '/assets/.env',
      '/assets/',
      '/assets/none.css',
      '/inner/../a%20b%25.css',
      '/inner/..%2Fa%20b%25.css',
      '/assets/%00',
    ]) {
      expect(await rawRequest(port, `GET ${path}`)).toMatch(/^HTTP\/1.1 404/)
    }
  })
})

describe('middleware', () => {
  it('run from the outside in, and can change a reply that is not rendered yet', async () => {
    const order = []
    const mark = (name) => async (_, next) => {
      order.push(name)
      return (await next()).withHeader('x-last', name)
    }
    const shout = async (_, next) => {
      const reply = await next()
      return reply instanceof ViewReply ? view(reply.page, { name: reply.props.name.toUpperCase() }) : reply
    }
    const routes = route.group({ use: [mark('group')] }, [
      route.get('/', () => view(Hello, { name: 'quiet' })).use(mark('route'), shout),
    ])
    const reply = await (await serve({ use: [mark('app')], routes })).request('/')
    expect([order, reply.headers.get('x-last')]).toEqual([['app', 'group', 'route'], 'app'])
    expect(await reply.text()).toBe('<!doctype html><html lang="en"><h1>QUIET</h1></html>')
  })

  it('must return a reply', async () => {
    const { request } = await serve({ routes: [route.get('/', () => 1).use((_, next) => void next())] })
    expect(await (await request('/')).json()).toMatchObject({ code: 'E_NO_REPLY' })
  })

  it('leave a shared reply as it was', () => {
    const shared = json({})
    shared.withHeader('x-a', '1').withStatus(201)
    expect([shared.headers, shared.status]).toEqual([{}, undefined])
  })
})

describe('views', () => {
  it('escape text, and neutralise script URLs', async () => {
    const Link = ({ url }) => <a href={url}>{url}</a>
    const { request } = await serve({ routes: [route.get('/', ({ query }) => view(Link, { url: query.url }))] })
    const html = async (url) => (await request(`/?${new URLSearchParams({ url })}`)).text()
    expect(await html('"><script>')).not.toContain('<script')
    expect(await html(' JaVa\tScript:alert(1)')).toContain('href="about:blank#blocked"')
    expect(await html('/javascript:ok')).toContain('href="/javascript:ok"')
  })

  it.each([
    ['/', { accept: 'application/json' }, true],
    ['/', { accept: 'application/json, text/plain, */*' }, true],
    ['/', { accept: 'text/html;q=0.5, application/json' }, true],
    ['/', { 'x-requested-with': 'XMLHttpRequest' }, true],
    ['/?ajaxify', asBrowser.headers, true],
    ['/', asBrowser.headers, false],
    ['/', { accept: '*/*' }, false],
    ['/?not-ajaxify', { accept: 'application/json;q=0.1, text/html' }, false],
  ])('under ajaxify, answer %s with %j as JSON: %s', async (path, headers, isJson) => {
    let renders = 0
    const Counted = (props) => {
      renders++
      return <Hello {...props} />
    }
    const { request } = await serve({
      routes: [route.get('/', () => view(Counted, { name: 'n', tip: htmlOnly('tip') })).use(ajaxify())],
    })
    const reply = await request(path, { headers })
    expect(await reply.text()).toBe(isJson ? '{"name":"n"}' : '<!doctype html><html lang="en"><h1>n</h1>tip</html>')
    expect([renders, reply.headers.get('vary'), reply.headers.get('cache-control')]).toEqual([
      isJson ? 0 : 1,
      'Accept, X-Requested-With',
      isJson ? 'no-store' : null,
    ])
  })

  it('are never JSON without ajaxify, and refuse it when they are htmlOnly', async () => {
    const page = view(Hello, { name: 'n' })
    const { request } = await serve({
      routes: [route.get('/plain', () => page), route.get('/only', () => page.htmlOnly()).use(ajaxify())],
    })
    expect((await request('/plain', asJson)).headers.get('content-type')).toContain('text/html')
    expect([(await request('/only', asJson)).status, (await request('/only')).status]).toEqual([406, 200])
  })
})

describe('the error boundary', () => {
  const routes = route.group({ use: [web()] }, [
    route.get('/sync', fail(new Error('the secret'))),
    route.get('/async', async () => fail('the secret')()),
    route.get('/view', () => view(fail(new Error('the secret')))),
    route.get('/teapot', fail(new HttpError(418, '<Short> and stout.'))),
  ])

  it.each(['/sync', '/async', '/view'])('hides the cause of %s in production, and logs it once', async (path) => {
    const { request, logs } = await serve({ env: 'production', routes })
    const reply = await request(path, asBrowser)
    expect([reply.status, reply.headers.get('x-content-type-options')]).toEqual([500, 'nosniff'])
    expect(await reply.text()).not.toContain('secret')
    expect(logs).toMatchObject([{ level: 'error', message: 'the secret', path, requestId: expect.any(String) }])
  })

  it('shows the cause outside production', async () => {
    const { request } = await serve({ routes })
    expect(await (await request('/sync', asJson)).json()).toMatchObject({ code: 'E_INTERNAL', message: 'the secret' })
  })

  it("shows a client's own mistake as a page or as JSON, and does not log it", async () => {
    const { request, logs } = await serve({ env: 'production', routes })
    expect(await (await request('/teapot', asBrowser)).text()).toContain('&lt;Short> and stout.')
    expect(await (await request('/teapot', asJson)).json()).toMatchObject({ message: '<Short> and stout.' })
    expect(logs).toEqual([])
  })
})
