import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { createApp, file, json, Request, redirect, route, sse, stream } from 'corvel'
import { testClient, withClock } from 'corvel/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { z } from 'zod'
import { range } from '../database/people.js'
import { key, postJson, serve } from '../support/apps.js'
import { gate, scratchFolder } from '../support/engines.js'

const echo = route.any('/', ({ body, query, request }) => ({ body, query, method: request.method }))
function multipart(...fields) {
  const body = new FormData()
  for (const field of fields) body.append(...field)
  return { method: 'POST', body }
}
const form = (text, method = 'POST') => ({ method, body: new URLSearchParams(text) })

it('closes without waiting for a connection that has sent nothing', async () => {
  const { app, url, request } = await serve({ routes: [echo] })
  const silent = text(connect(new URL(url).port, '127.0.0.1'))
  await request('/')
  await app.close({ graceSeconds: 3600 })
  expect(await silent).toBe('')
})

describe('bodies', () => {
  it('have nested names, in which a long list stays a list and no prototype is touched', async () => {
    const { request } = await serve({ routes: [echo] })
    const text = `a[b][]=1&a[b][]=2&c=x&c=y&__proto__[bad]=1&d[__proto__][bad]=1&constructor[prototype][bad]=1&far[999999999]=1&${range(2000, (number) => `list[${number - 1}]=${number}`).join('&')}`
    const expected = {
      a: { b: ['1', '2'] },
      c: ['x', 'y'],
      constructor: { prototype: { bad: '1' } },
      far: { 999999999: '1' },
      list: range(2000, String),
    }
    for (const init of [form(text), multipart(...new URLSearchParams(text))])
      expect((await (await request('/', init)).json()).body).toEqual(expected)
    expect(
      await (await request('/?__proto__[bad]=1', { ...postJson(), body: '{"a":{"__proto__":{"bad":1}}}' })).text(),
    ).toBe('{"body":{"a":{}},"query":{},"method":"POST"}')
    expect({}.bad).toBeUndefined()
  })

  it.each([
    ['a large body', form(`a=${'x'.repeat(2000)}`), 413],
    [
      'a large body of no stated length',
      { method: 'POST', body: new Blob(['x'.repeat(2000)]).stream(), duplex: 'half' },
      413,
    ],
    ['too many fields', form('a[]=1&'.repeat(11)), 413],
    ['a deep name', form('a[b][c][d]=1'), 400],
    ['deep JSON', postJson([[[[1]]]]), 400],
    ['broken JSON', { ...postJson(), body: '{' }, 400],
    ['too many parts', multipart(...range(11, () => ['a[]', '1'])), 413],
    ['a large part', multipart(['a', 'x'.repeat(2000)]), 413],
    ['large files', multipart(['a', new File(['x'.repeat(3000)], 'a')], ['b', new File(['x'.repeat(3000)], 'b')]), 413],
    ['too many files', multipart(...range(3, () => ['a[]', new File(['x'], 'a')])), 413],
    ['no boundary', { method: 'POST', body: 'x', headers: { 'content-type': 'multipart/form-data' } }, 400],
    [
      'a part that never ends',
      {
        method: 'POST',
        body: '--b\r\ncontent-disposition: form-data; name="a"; filename="a"\r\n\r\nx',
        headers: { 'content-type': 'multipart/form-data; boundary=b' },
      },
      400,
    ],
  ])('refuse %s', async (_, init, status) => {
    const { request, logs } = await serve({
      routes: [echo],
      limits: { bodyBytes: 1000, fields: 10, depth: 3, uploadBytes: 5000, files: 2 },
    })
    expect([(await request('/', init)).status, (await request('/')).status, logs]).toEqual([status, 200, []])
  })

  it('are refused in a way that a client hears while it is still sending', async () => {
    const { url } = await serve({ routes: [echo], limits: { bodyBytes: 1000 } })
    const socket = connect(new URL(url).port, '127.0.0.1').pause()
    const bytes = 20_000_000
    const head = `POST / HTTP/1.1\r\nhost: a\r\ncontent-type: text/plain\r\ncontent-length: ${bytes}\r\n\r\n`
    await promisify(socket.write).call(socket, head + 'x'.repeat(bytes))
    expect(await text(socket)).toMatch(/^HTTP.1.1 413.*E_TOO_LARGE/s)
  })

  it('can be larger on one route', async () => {
    const { request } = await serve({
      limits: { bodyBytes: 10 },
      routes: [route.put('/', { limits: { bodyBytes: 100 } }, ({ request }) => request.rawBody.length)],
    })
    expect(await (await request('/', form('_method=PUT&a=1234567890'))).json()).toBe(24)
  })

  it('can have fewer fields on one route, in its query string too', async () => {
    const { request } = await serve({ routes: [route.get('/', { limits: { fields: 2 } }, ({ query }) => query)] })
    expect([(await request('/?a=1&b=2')).status, (await request('/?a=1&b=2&c=3')).status]).toEqual([200, 413])
  })

  it('honour _method before routing, on POST only, and a redirect after them is a 303', async () => {
    const { request } = await serve({
      routes: [
        echo,
        ...['post', 'put', 'patch', 'delete'].map((method) => route[method]('/away', () => redirect('/'))),
        route.delete('/only', () => 'gone'),
      ],
    })
    for (const init of [form('_method=delete'), multipart(['_method', 'DELETE'])])
      expect(await (await request('/only', init)).text()).toBe('gone')
    const methods = [
      request('/?_method=DELETE'),
      request('/', form('_method=DELETE', 'PUT')),
      request('/', form('_method=GET')),
      request('/', postJson({ _method: 'PUT' })),
    ]
    expect(await Promise.all(methods.map(async (reply) => (await (await reply).json()).method))).toEqual([
      'GET',
      'PUT',
      'POST',
      'POST',
    ])
    for (const method of ['POST', 'PUT', 'PATCH', 'DELETE'])
      expect((await request('/away', { method })).status).toBe(303)
  })
})

describe('uploads', () => {
  function useOwnTemporaryFolder() {
    const folder = scratchFolder()
    vi.stubEnv('TMPDIR', folder)
    onTestFinished(() => vi.unstubAllEnvs())
    return () => readdirSync(folder)
  }

  it('are files on disk until the request ends, however it does', async () => {
    const left = useOwnTemporaryFolder()
    const body = z.object({ docs: z.array(z.file().max(300_000)), none: z.file().optional() })
    const describeFiles = ({ body }) =>
      Promise.all(body.docs.map(async (doc) => [doc.name, doc.type, (await doc.text()).length, existsSync(doc.path)]))
    const { request } = await serve({ routes: [route.post('/', { body }, describeFiles)] })
    const doc = (size) => ['docs', new File(['x'.repeat(size)], '../../é.txt', { type: 'text/plain' })]
    expect(await (await request('/', multipart(doc(300_000), doc(0), ['none', new File([], '')]))).json()).toEqual([
      ['é.txt', 'text/plain', 300_000, true],
      ['é.txt', 'text/plain', 0, true],
    ])
    expect((await request('/', multipart(doc(300_001)))).status).toBe(422)
    await expect.poll(left).toEqual([])
  })

  it('are cleaned up when the client leaves halfway', async () => {
    const left = useOwnTemporaryFolder()
    const { port, logs } = await serve({ routes: [echo] })
    const socket = connect(port, '127.0.0.1')
    socket.write(
      'POST / HTTP/1.1\r\nhost: a\r\ncontent-length: 900000\r\ncontent-type: multipart/form-data; boundary=b\r\n\r\n',
    )
    socket.write(`--b\r\ncontent-disposition: form-data; name="a"; filename="a"\r\n\r\n${'x'.repeat(100_000)}`)
    await expect.poll(left).toHaveLength(1)
    socket.destroy()
    await expect.poll(left).toEqual([])
    expect(logs).toEqual([])
  })
})

describe('the Request facade', () => {
  it('gives input, segments and the previous URL', async () => {
    const read = () => [
      Request.all(),
      Request.input('user.name'),
      Request.input('constructor', 'none'),
      Request.only('a', 'z'),
      Request.segment(2),
      Request.previous.url,
      Request.previous.segment(1),
    ]
    const { request, url } = await serve({ routes: [route.post('/*rest', read)] })
    const reply = await request('/x/y%2Fz?a=query&b=2', {
      ...form('a=body&user[name]=n'),
      headers: { referer: `${url}/caf%C3%A9/1?q=1` },
    })
    expect(await reply.json()).toEqual([
      { a: 'body', b: '2', user: { name: 'n' } },
      'n',
      'none',
      { a: 'body' },
      'y/z',
      '/caf%C3%A9/1?q=1',
      'café',
    ])
  })

  it.each([
    [undefined, ['127.0.0.1', false, false]],
    [1, ['10.0.0.2', true, true]],
    [
      ['loopback', '10.0.0.0/8'],
      ['203.0.113.9', true, true],
    ],
    [['10.0.0.0/8'], ['127.0.0.1', false, false]],
  ])('with trustProxy %j, sees %j', async (trustProxy, expected) => {
    const { request } = await serve({
      trustProxy,
      routes: [route.get('/', () => [Request.ip, Request.isSecure, Request.host === 'example.com'])],
    })
    const headers = {
      'x-forwarded-for': '1.1.1.1, 203.0.113.9, 10.0.0.2',
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'example.com',
    }
    expect(await (await request('/', { headers })).json()).toEqual(expected)
  })
})

describe('cookies', () => {
  const routes = [
    route.get('/set', () =>
      json({})
        .withCookie('s', 'a.b; é', { signed: true, maxAgeSeconds: 60 })
        .withCookie('e', 'hush', { encrypted: true }),
    ),
    route.get('/get', ({ request }) => [
      request.signedCookie('s'),
      request.encryptedCookie('e'),
      request.signedCookie('moved'),
    ]),
  ]
  const read = async (config, cookie) =>
    (await testClient(createApp({ routes, ...config })).get('/get', { headers: { cookie } })).json()

  it('can be signed or encrypted, and outlive a change of key', () =>
    withClock('2026-03-01', async (clock) => {
      const headers = (
        await testClient(createApp({ key, routes, url: 'https://example.com' })).get('/set')
      ).headers.getSetCookie()
      const [signed, encrypted] = headers.map((header) => header.split(';')[0])
      const cookie = `${signed}; ${encrypted}; moved${signed.slice(1)}`
      expect([headers[1], encrypted]).toEqual([
        expect.stringMatching(/HttpOnly; Secure; SameSite=Lax$/),
        expect.not.stringContaining('hush'),
      ])
      expect(await read({ key: key.toUpperCase(), previousKeys: [key] }, cookie)).toEqual(['a.b; é', 'hush', null])
      expect(await read({ key: key.toUpperCase() }, cookie)).toEqual([null, null, null])
      expect(await read({ key }, `${signed.replace('a.b', 'a.c')}; e=x${encrypted.slice(2)}`)).toEqual([
        null,
        null,
        null,
      ])
      clock.advance(61_000)
      expect(await read({ key }, cookie)).toEqual([null, 'hush', null])
    }))
})

describe('replies', () => {
  it('send a file with its ETag and ranges, under any name', async () => {
    const path = join(scratchFolder(), 'a.txt')
    writeFileSync(path, '0123456789')
    const { request } = await serve({ routes: [route.get('/', () => file(path).download('é"\r\n.txt'))] })
    const { headers } = await request('/')
    expect(headers.get('content-disposition')).toBe(
      `attachment; filename="____.txt"; filename*=UTF-8''%C3%A9%22%0D%0A.txt`,
    )
    const part = await request('/', { headers: { range: 'bytes=2-4' } })
    expect([part.status, await part.text(), (await request('/', { headers: { range: 'bytes=50-' } })).status]).toEqual([
      206,
      '234',
      416,
    ])
    expect(
      (await request('/', { headers: { 'if-none-match': headers.get('etag'), 'cache-control': 'max-age=9' } })).status,
    ).toBe(304)
  })

  it("stream in the request's scope, and cut the connection on a failure", async () => {
    async function* pieces() {
      for (const piece of ['a', '', Request.path]) yield await sleep(1, piece)
      if (Request.path === '/broken') throw new Error('halfway')
    }
    const { request, logs } = await serve({
      routes: [
        route.get('/web', () => new Response('web', { status: 201 })),
        route.get('/:name', () => stream(pieces, 'text/plain')),
      ],
    })
    expect([await (await request('/whole')).text(), await (await request('/web')).text()]).toEqual(['a/whole', 'web'])
    await expect((await request('/broken')).text()).rejects.toThrow()
    await expect.poll(() => logs).toMatchObject([{ message: 'halfway' }])
  })

  it.each(['the client leaves', 'the app closes'])('send events, and stop when %s', async (ending) => {
    const stopped = gate()
    async function* events(signal) {
      try {
        yield { event: 'a\nid: 9', id: 1, data: 'one\r\ntwo' }
        yield { data: { three: 3 } }
        await sleep(60_000, null, { signal })
      } finally {
        stopped.open()
      }
    }
    const { request, app, logs } = await serve({ routes: [route.get('/', () => sse(events))] })
    const reader = (await request('/')).body.pipeThrough(new TextDecoderStream()).getReader()
    let text = ''
    while (!text.includes('three')) text += (await reader.read()).value
    expect(text).toBe('event: a id: 9\nid: 1\ndata: one\ndata: two\n\ndata: {"three":3}\n\n')
    if (ending === 'the client leaves') await reader.cancel()
    else expect((await Promise.all([reader.read(), app.close({ graceSeconds: 50 })]))[0].done).toBe(true)
    await stopped.opened
    expect(logs).toEqual([])
  })
})
