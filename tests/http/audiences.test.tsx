import {
  Checkbox,
  DB,
  ErrorRegistry,
  Flash,
  Form,
  file,
  htmlOnly,
  Input,
  json,
  layoutData,
  ModelNotFoundError,
  onError,
  redirect,
  route,
  Select,
  stream,
  TextArea,
  ValidationError,
  view,
  web,
} from 'corvel'
import { client } from 'corvel/client'
import { sql } from 'corvel/database'
import { column, model } from 'corvel/orm'
import { build } from 'esbuild'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { asJson, postJson, serve } from '../support/apps.js'
import { accessibilityFaults, useBrowser } from '../support/browser.js'
import { failureOf } from '../support/engines.js'
import { chromiumPath } from '../support/environment.js'

class User extends model('users', { name: column.string(), notes: column.text().hidden() }) {}
const site = layoutData(async () => ({ title: 'The site' }))
const Layout = ({ children }) => (
  <html lang="en">
    <title>{site.value.title}</title>
    <link rel="icon" href="data:," />
    <main>
      <Flash />
      {children}
    </main>
  </html>
)
const Profile = ({ user, tip }) => <Layout>{[user.name, tip]}</Layout>
const SignUp = () => (
  <Layout>
    <Form action="/users" method="put" name="join">
      <Input name="user[name]" hint="As others will see it." />
      <Input name="password" type="password" />
      <TextArea name="bio" value="default" />
      <Select
        name="size"
        options={[
          [1, 'One'],
          [2, 'Two'],
        ]}
        value={1}
      />
      <Checkbox name="news" checked />
      <button type="submit">Join</button>
    </Form>
    <Form action="/search" name="other">
      <Input name="bio" label="Another" value="untouched" />
    </Form>
  </Layout>
)
const NewUser = z.object({
  user: z.object({ name: z.string().min(3, 'Too short.') }),
  password: z.string(),
  bio: z.string().nullable(),
  size: z.number(),
  news: z.boolean(),
})
const valid = { user: { name: 'long enough' }, password: 'hush-hush', bio: null, size: 2, news: false }
const fail = (error) => () => Promise.reject(error)

const routes = route.group({ use: [web(), site] }, [
  route.get('/profile', () =>
    view(Profile, { user: new User({ name: 'shown', notes: 'hush' }), tip: htmlOnly('tip') }),
  ),
  route.get('/join', () => view(SignUp)),
  route.put('/users', { body: NewUser }, ({ body }) =>
    redirect('/join').with('success', 'Welcome').orJson({ name: body.user.name, news: body.news }, 201),
  ),
  route.post('/flash', () => redirect('/profile').with('success', 'Saved')),
  route.get('/back', () => redirect.back('/fallback')),
  route.get(
    '/plain/:kind',
    ({ params }) =>
      ({ redirect: redirect('/profile'), json: json([1]), file: file('LICENSE'), stream: stream(['a']) })[params.kind],
  ),
  route.get('/missing', fail(new ModelNotFoundError('User'))),
  route.get('/broken', fail(new Error('the secret'))),
])
const start = (config) => serve({ env: 'production', routes, ...config })

describe('one handler, two audiences', () => {
  it('a view: the page, or its props without hidden columns, layout data or htmlOnly props', async () => {
    const visit = (await start()).visitor()
    const [page, data] = [await visit('/profile'), await visit('/profile', asJson)]
    expect([await page.text(), await data.json()]).toEqual([
      expect.stringMatching(/The site.*showntip/),
      { user: { name: 'shown' } },
    ])
    expect([page.headers.get('vary'), data.headers.get('vary'), data.headers.get('cache-control')]).toEqual([
      'Accept, X-Requested-With',
      'Accept, X-Requested-With',
      'no-store',
    ])
  })

  it('a redirect with flash: the flash on the next page, once, or as the body, and used up', async () => {
    const visit = (await start()).visitor()
    const browser = await visit('/flash', { method: 'POST' })
    expect([browser.status, browser.headers.get('location')]).toEqual([303, '/profile'])
    expect([await visit.text('/profile'), await visit.text('/profile')]).toEqual([
      expect.stringContaining('Saved'),
      expect.not.stringContaining('Saved'),
    ])
    const script = await visit('/flash', postJson({}))
    expect([
      script.status,
      script.headers.get('location'),
      script.headers.get('x-location'),
      await script.json(),
    ]).toEqual([303, null, '/profile', { success: 'Saved' }])
    expect(await visit.text('/profile')).not.toContain('Saved')
  })

  it('orJson: the redirect, or that value and status', async () => {
    const visit = (await start()).visitor()
    const browser = await visit('/users', {
      form: { _method: 'PUT', 'user[name]': 'long enough', password: 'a', bio: '', size: '2' },
    })
    const script = await visit('/users', postJson(valid, 'PUT'))
    expect([browser.status, script.status, await script.json()]).toEqual([
      303,
      201,
      { name: 'long enough', news: false },
    ])
    expect(await visit.text('/join')).toContain('Welcome')
  })

  it.each(['redirect', 'json', 'file', 'stream'])('a plain %s: unchanged for both', async (kind) => {
    const visit = (await start()).visitor()
    const seen = async (reply) => [
      reply.status,
      reply.headers.get('location'),
      reply.headers.get('content-type'),
      await reply.text(),
    ]
    const browser = await seen(await visit(`/plain/${kind}`))
    expect([browser[0], await seen(await visit(`/plain/${kind}`, asJson))]).toEqual([
      kind === 'redirect' ? 302 : 200,
      browser,
    ])
  })

  it('a ValidationError: back to the form with errors and old input, however long, but no password; or 422', async () => {
    const visit = (await start()).visitor()
    await visit('/join')
    const bio = `</textarea>${'x'.repeat(200_000)}`
    const failed = await visit('/users', {
      form: { _method: 'PUT', _form: 'join', 'user[name]': '"a', password: 'hush-hush', bio, size: '2' },
    })
    const page = await visit.text(failed.headers.get('location'))
    for (const part of [
      'value="&quot;a"',
      'Too short.',
      bio.replace('<', '&lt;'),
      'value="2" selected',
      'value="untouched"',
    ])
      expect(page.includes(part), part.slice(0, 20)).toBe(true)
    expect(page).not.toMatch(/hush|checked/)
    const script = await visit('/users', postJson({ ...valid, user: { name: 'a' } }, 'PUT'))
    expect([script.status, await script.json()]).toEqual([
      422,
      { code: 'E_VALIDATION', message: 'Too short.', errors: { 'user.name': ['Too short.'] } },
    ])
  })

  it.each([
    ['/missing', 404, { code: 'E_MODEL_NOT_FOUND', message: 'No such User was found.' }],
    [
      '/broken',
      500,
      { code: 'E_INTERNAL', message: 'Something went wrong on our side.', requestId: expect.any(String) },
    ],
  ])('%s: the %i page, or its JSON', async (path, status, body) => {
    const visit = (await start()).visitor()
    const [page, data] = [await visit(path), await visit(path, asJson)]
    expect([page.status, await page.text(), data.status, await data.json()]).toEqual([
      status,
      expect.stringContaining(`<p>${body.message}</p>`),
      status,
      body,
    ])
  })
})

describe('between a redirect and its page', () => {
  const background = async (visit) => {
    await visit('/profile', asJson)
    await visit('/favicon.ico', { headers: { accept: 'image/*', 'sec-fetch-dest': 'image' } })
    await visit('/join', { headers: { accept: '*/*' } })
    await visit('/join', { headers: { 'sec-fetch-dest': 'empty' } })
    await visit('/profile', { headers: { 'sec-purpose': 'prefetch' } })
  }

  it('background requests leave the flash alone', async () => {
    const visit = (await start()).visitor()
    await visit('/flash', { method: 'POST' })
    await background(visit)
    expect(await visit.text('/profile')).toContain('Saved')
  })

  it('"back" is the last real page, or the fallback, and never another site', async () => {
    const { visitor, url } = await start()
    const visit = visitor()
    const back = async (referer) => (await visit('/back', { headers: referer && { referer } })).headers.get('location')
    expect([await back(), await back('https://other.example/page')]).toEqual(['/fallback', '/fallback'])
    await visit('/profile?tab=2')
    await background(visit)
    expect([
      await back(),
      await back('https://other.example/page'),
      await back(`${url}//other.example`),
      await back(`${url}/join`),
    ]).toEqual(['/profile?tab=2', '/profile?tab=2', '/profile?tab=2', '/join'])
  })
})

describe('errors', () => {
  class OutOfStockError extends Error {
    sku = 'a1'
  }
  class Recalled extends OutOfStockError {}
  const errors = [
    onError(OutOfStockError, {
      status: 409,
      json: ({ sku }) => ({ sku }),
      page: () => redirect('/profile').with('error', 'Sold out.'),
      console: ({ sku }) => `No ${sku}.`,
    }),
  ]

  it("of an app's own class get its page, its JSON and its console form", async () => {
    const { visitor, app, logs } = await start({
      errors,
      routes: [routes, route.get('/buy', fail(new Recalled('None left.'))).use(web())],
    })
    const visit = visitor()
    const data = await visit('/buy', asJson)
    expect([data.status, await data.json(), logs]).toEqual([
      409,
      { code: 'E_RECALLED', message: 'None left.', sku: 'a1' },
      [],
    ])
    expect(await visit.text((await visit('/buy')).headers.get('location'))).toContain('Sold out.')
    const registry = app.container.make(ErrorRegistry)
    expect(
      [new Recalled(), new ValidationError({ a: 'No.' }), new TypeError('a bug')].map((error) =>
        registry.consoleForm(error),
      ),
    ).toEqual(['No a1.', 'a: No.', expect.stringContaining('    at ')])
  })

  it("use the app's pages, and the built-in one if that fails too", async () => {
    const visit = (await start({ errorPages: { 404: ({ message }) => <Layout>Lost: {message}</Layout> } })).visitor()
    const [own, plain] = [await visit('/missing'), await visit('/no-route-and-so-no-layout-data')]
    expect([own.status, await own.text(), plain.status, await plain.text()]).toEqual([
      404,
      expect.stringContaining('Lost: No such User'),
      404,
      expect.stringContaining('<h1>Not found</h1>'),
    ])
  })

  it("show source lines and the request's queries in development, and to no one else", async () => {
    const handler = async () => {
      await DB.select(sql`select 'a query' as text`)
      throw new Error('<b>broke</b>') // a comment on this line
    }
    const page = async (env, headers) =>
      (await start({ env, database: 'sqlite::memory:', routes: [route.get('/', handler)] }))
        .visitor()
        .text('/', { headers })
    expect(await page('development')).toMatch(
      /&lt;b>broke.*<mark>[^<]*throw new Error[^<]*a comment on this line.*ms {2}select 'a query'/s,
    )
    for (const [env, headers] of [['production'], ['staging'], ['test', { 'x-forwarded-for': '203.0.113.9' }]])
      expect(await page(env, headers)).not.toContain('a comment on')
  })
})

describe('the typed client', () => {
  it('sends parameters, queries, JSON and files, and throws what the server refuses', async () => {
    const echo = route.post('/echo/:id/:more?', async ({ params, query, body }) => [
      params,
      query,
      await body.file.text(),
      body.tags,
    ])
    const api = client((await start({ routes: [routes, echo] })).url)
    expect([await api.get('/profile'), await api.post('/flash'), await api.put('/users', { body: valid })]).toEqual([
      { user: { name: 'shown' } },
      { success: 'Saved' },
      { name: 'long enough', news: false },
    ])
    expect(
      await api.post('/echo/:id/:more?', {
        params: { id: 'a/b' },
        query: { filter: { ids: [1] } },
        body: { file: new File(['hi'], 'a'), tags: ['x'] },
      }),
    ).toEqual([{ id: 'a/b' }, { filter: { ids: ['1'] } }, 'hi', ['x']])
    expect(await failureOf(api.put('/users', { body: { ...valid, size: 'x' } }))).toMatchObject({
      status: 422,
      code: 'E_VALIDATION',
      errors: { size: [expect.any(String)] },
    })
  })
})

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const open = useBrowser()

  it('a form fails, shows its errors and old input, then succeeds and shows its flash once', async () => {
    const [{ url }, page] = await Promise.all([start(), open()])
    await page.goto(`${url}/join`)
    await page.getByLabel('Name').fill('a')
    await page.getByLabel('Password').fill('hush-hush')
    await page.getByLabel('Bio').fill('\nfirst\nsecond')
    await page.getByLabel('Size').selectOption('2')
    await page.getByLabel('News').uncheck()
    await page.getByRole('button').click()

    expect(await page.getByRole('alert').textContent()).toBe('Too short.')
    expect(
      await Promise.all(
        ['Name', 'Password', 'Bio', 'Size', 'Another'].map((label) => page.getByLabel(label).inputValue()),
      ),
    ).toEqual(['a', '', '\nfirst\nsecond', '2', 'untouched'])
    expect([
      await page.getByLabel('News').isChecked(),
      await page.getByLabel('Name').getAttribute('aria-describedby'),
      await accessibilityFaults(page),
    ]).toEqual([false, 'join-user-name-hint join-user-name-error', []])

    await page.getByLabel('Name').fill('long enough')
    await page.getByLabel('Password').fill('hush-hush')
    await page.getByRole('button').click()
    expect(await page.getByRole('status').textContent()).toBe('Welcome')
    await page.reload()
    expect([await page.getByRole('status').count(), page.complaints]).toEqual([0, []])
  })

  it('fetch and the typed client get the same outcomes as JSON, and Back still shows the page', async () => {
    const [{ url }, page] = await Promise.all([start(), open()])
    const { outputFiles } = await build({
      stdin: { contents: "export * from 'corvel/client'", resolveDir: process.cwd() },
      bundle: true,
      write: false,
      globalName: 'globalThis.corvel',
    })
    await page.goto(`${url}/join`)
    await page.evaluate(outputFiles[0].text)
    const outcomes = await page.evaluate(async (body) => {
      const api = globalThis.corvel.client()
      const failed = await fetch('/users?ajaxify', { method: 'POST', body: new FormData(document.forms[0]) })
      return [
        failed.status,
        Object.keys((await failed.json()).errors),
        await api.put('/users', { body }),
        await api.post('/flash'),
        await api.get('/join'),
      ]
    }, valid)
    expect(outcomes).toEqual([
      422,
      ['user.name', 'password'],
      { name: 'long enough', news: false },
      { success: 'Saved' },
      {},
    ])
    await page.goto(`${url}/profile`)
    await page.goBack()
    expect([await page.getByRole('button').count(), await page.getByRole('status').count()]).toEqual([1, 0])
  })

  it("refuses another site's form", async () => {
    const [{ url }, page] = await Promise.all([start(), open()])
    const other = await serve({
      routes: [
        route.get('/', () =>
          view(() => (
            <Form action={`${url}/flash`}>
              <button type="submit">Go</button>
            </Form>
          )),
        ),
      ],
    })
    await page.goto(other.url)
    expect(await page.locator('[name=_token]').count()).toBe(0)
    const [reply] = await Promise.all([page.waitForResponse(`${url}/flash`), page.getByRole('button').click()])
    expect(reply.status()).toBe(403)
  })
})
