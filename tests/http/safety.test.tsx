import {
  cors,
  Form,
  HttpError,
  Markdown,
  markdownToHtml,
  rateLimit,
  rawHtml,
  render,
  route,
  stripTags,
  view,
  web,
} from 'corvel'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { postJson, serve } from '../support/apps.js'
import { codeOf } from '../support/engines.js'

describe('CSRF protection', () => {
  const routes = route.group({ use: [web({ origins: ['https://friend.example'] })] }, [
    route.get('/', () => view(() => <Form />)),
    route.any('/write', () => 'written'),
  ])
  const form = (fields, headers) => ({ method: 'POST', body: new URLSearchParams(fields), headers })

  it("goes by the browser's word on where a request comes from", async () => {
    const { request, url } = await serve({ routes })
    const status = async (headers) => (await request('/write', form({ _method: 'DELETE' }, headers))).status
    const allowed = [
      { 'sec-fetch-site': 'same-origin' },
      { origin: url },
      { 'sec-fetch-site': 'cross-site', origin: 'https://friend.example' },
    ]
    const refused = [
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site', origin: url },
      { origin: 'https://other.example' },
      { origin: 'null' },
      {},
    ]
    expect(await Promise.all([...allowed, ...refused].map(status))).toEqual([
      ...allowed.map(() => 200),
      ...refused.map(() => 403),
    ])
    expect((await request('/write', postJson({}))).status).toBe(200)
  })

  it("otherwise needs the visitor's own token", async () => {
    const { request } = await serve({ routes })
    const visit = async () => {
      const page = await request('/')
      return {
        cookie: page.headers.get('set-cookie').split(';')[0],
        _token: /value="(.*?)"/.exec(await page.text())[1],
      }
    }
    const [mine, theirs] = [await visit(), await visit()]
    const status = async ({ _token }, { cookie }) => (await request('/write', form({ _token }, { cookie }))).status
    expect([await status(mine, mine), await status(theirs, mine), await status(mine, { cookie: '' })]).toEqual([
      200, 403, 403,
    ])
  })
})

describe('headers', () => {
  it('are strict in web(), and the policy can be added to', async () => {
    const { request } = await serve({
      url: 'https://example.com',
      routes: [
        route.get('/', () => 1).use(web({ csp: { 'img-src': ['https:'], 'font-src': ['https://fonts.example'] } })),
      ],
    })
    const headers = Object.fromEntries((await request('/')).headers)
    expect(headers).toMatchObject({
      'x-frame-options': 'DENY',
      'referrer-policy': 'same-origin',
      'strict-transport-security': expect.any(String),
    })
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'self';.*img-src 'self' data: https:; object-src 'none';.*font-src 'self' https:\/\/fonts.example$/,
    )
    expect(headers['content-security-policy']).not.toContain('unsafe')
  })

  it('for CORS go to listed sites only, on preflights and errors too', async () => {
    const refuse = () => Promise.reject(new HttpError(401))
    const { request } = await serve({
      routes: [route.put('/', () => 1).use(cors({ origins: ['https://friend.example'], credentials: true }), refuse)],
    })
    const ask = async (method, origin) => {
      const { status, headers } = await request('/', {
        method,
        headers: { origin, 'access-control-request-method': 'PUT' },
      })
      return [status, headers.get('access-control-allow-origin'), headers.get('vary').includes('Origin')]
    }
    expect([
      await ask('OPTIONS', 'https://friend.example'),
      await ask('PUT', 'https://friend.example'),
      await ask('OPTIONS', 'https://other.example'),
    ]).toEqual([
      [204, 'https://friend.example', true],
      [401, 'https://friend.example', true],
      [204, null, true],
    ])
    expect(await codeOf(() => cors({ origins: '*', credentials: true }))).toBe('E_INVALID_CONFIG')
  })
})

describe('rateLimit', () => {
  it('counts each client on each route, with a whole IPv6 network as one', async () => {
    const { request } = await serve({
      trustProxy: 1,
      routes: route.group({ use: [rateLimit({ max: 1 })] }, [route.get('/a/:id', () => 1), route.get('/b', () => 1)]),
    })
    const statuses = []
    for (const [path, ip] of [
      ['/a/1', '2001:db8::1'],
      ['/b', '2001:db8::1'],
      ['/a/1', '2001:db8:0:1::1'],
      ['/a/2', '2001:db8:0:0:5::2'],
    ]) {
      const { status, headers } = await request(path, { headers: { 'x-forwarded-for': ip } })
      statuses.push([status, headers.has('retry-after')])
    }
    expect(statuses).toEqual([
      [200, false],
      [200, false],
      [200, false],
      [429, true],
    ])
  })
})

describe("users' text", () => {
  it('is raw only through rawHtml', () => {
    expect(
      render(
        () => (
          <p>
            {'<b>'}
            {rawHtml('<i>a</i>')}
            {JSON.parse('{"type":"script","props":{}}')}
          </p>
        ),
        {},
      ),
    ).toBe('<p>&lt;b><i>a</i></p>')
  })

  it('is sanitised as Markdown', () => {
    expect(render(Markdown, { text: '**a** [b](https://example.com)' })).toBe(
      '<p><strong>a</strong> <a href="https://example.com" rel="nofollow ugc">b</a></p>\n',
    )
    const hostile =
      '<script>x()</script><img src=x onerror=x()><a href="java&#115;cript:x()" style="a:b" id="c">a</a><iframe src=x></iframe><svg onload=x()><form>'
    expect(markdownToHtml(hostile)).not.toMatch(/script|x\(\)|iframe|svg|style|id=|form/)
  })

  describe('under stripTags', () => {
    const start = async () => {
      const { request } = await serve({
        routes: [
          route.post('/', ({ body, query }) => ({ body, query })).use(stripTags({ except: ['html', 'rows.*.raw'] })),
        ],
      })
      return async (body, query = '') => (await request(`/${query}`, postJson(body))).json()
    }

    it('loses its tags and outer spaces at any depth, keys too, but for exceptions and passwords', async () => {
      const send = await start()
      const body = {
        '<i>a</i> ': [{ b: ' <b title=">">bold</b><script>x()</script><!-- c --> ', n: 1 }],
        plain: 'a < b & c &amp; 1<2',
        html: ' <b>',
        rows: [{ raw: '<b>', other: '<b>' }],
        newPassword: ' <p> ',
        '__pro<b>to__': { x: 1 },
      }
      expect(await send(body, '?q=<b>x')).toEqual({
        query: { q: 'x' },
        body: {
          a: [{ b: 'bold', n: 1 }],
          plain: 'a < b & c &amp; 1<2',
          html: ' <b>',
          rows: [{ raw: '<b>', other: '' }],
          newPassword: ' <p> ',
        },
      })
    })

    it('can never be put together into a tag again', async () => {
      const pieces = fc.array(
        fc.constantFrom(
          '<',
          '<<',
          '>',
          '/',
          'b',
          'script',
          '<b>',
          '</b>',
          '<!--',
          '-->',
          '"',
          ' ',
          '<title>',
          '&lt;',
          '!',
        ),
        { maxLength: 16 },
      )
      const texts = [
        ...fc.sample(pieces, { seed: 1, numRuns: 3000 }).map((parts) => parts.join('')),
        `${'<'.repeat(5000)}${'b>'.repeat(5000)}`,
      ]
      const { body } = await (await start())(texts)
      expect(body.filter((text) => /<[a-z!/?]/i.test(text))).toEqual([])
    })
  })
})
