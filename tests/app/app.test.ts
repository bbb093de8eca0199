import { createServer } from 'node:http'
import { createApp, DB, route } from 'corvel'
import { facade, token } from 'corvel/container'
import { connect, sql } from 'corvel/database'
import { describe, expect, it, onTestFinished } from 'vitest'
import { key, serve } from '../support/apps.js'
import { codeOf, failureOf, gate } from '../support/engines.js'

describe('an app', () => {
  it('registers every provider, then boots them in order, and shuts them down in reverse', async () => {
    const steps = []
    const provider = (name) => ({
      register: () => void steps.push(`register ${name}`),
      boot: async () => void steps.push(`boot ${name}`),
      shutdown: () => void steps.push(`shutdown ${name}`),
    })
    const app = createApp({ key, providers: [provider('a'), provider('b')] })
    await Promise.all([app.boot(), app.boot()])
    await Promise.all([app.close(), app.close()])
    expect(steps).toEqual(['register a', 'register b', 'boot a', 'boot b', 'shutdown b', 'shutdown a'])
    expect(await codeOf(app.listen({ port: 0 }))).toBe('E_APP_CLOSED')
  })

  it('keeps the services and databases of two apps apart', async () => {
    const Name = token('name')
    const Current = facade(Name)
    const start = (name) =>
      serve({
        database: 'sqlite::memory:',
        providers: [
          {
            register: (container) => void container.instance(Name, { get: () => name }),
            boot: () => DB.execute(sql`create table own as select ${name} as name`),
          },
        ],
        routes: [route.get('/', async () => [await DB.table('own').value('name'), Current.get()])],
      })
    const apps = [await start('a'), await start('b')]
    const replies = await Promise.all(
      Array.from({ length: 20 }, async (_, index) => (await apps[index % 2].request('/')).json()),
    )
    expect(replies).toEqual(replies.map((_, index) => (index % 2 ? ['b', 'b'] : ['a', 'a'])))
    expect(await codeOf(() => Current.get())).toBe('E_NO_SCOPE')
  })

  it('needs no database, and says so when one is asked for', async () => {
    expect(await codeOf(createApp({ key }).run(() => DB.table('users')))).toBe('E_NO_DATABASE')
  })

  it('leaves open a database that it was handed', async () => {
    const db = connect('sqlite::memory:')
    const app = createApp({ key, database: db })
    await app.run(() => DB.select(sql`select 1`))
    await app.close()
    expect(await db.select(sql`select 1 as one`)).toEqual([{ one: 1 }])
  })

  it('answers the requests under way before it closes', async () => {
    const [started, finish] = [gate(), gate()]
    const slow = async () => {
      started.open()
      await finish.opened
      return DB.select(sql`select 1 as one`)
    }
    const { app, request } = await serve({ database: 'sqlite::memory:', routes: [route.get('/', slow)] })
    const reply = request('/')
    await started.opened
    const closed = app.close()
    finish.open()
    expect(await (await reply).json()).toEqual([{ one: 1 }])
    await closed
    await expect(request('/')).rejects.toThrow('fetch failed')
  })

  it('cuts off a request that never ends', async () => {
    const started = gate()
    const { app, request } = await serve({ routes: [route.get('/', () => new Promise(started.open))] })
    const reply = failureOf(request('/'))
    await started.opened
    await app.close({ graceSeconds: 0.05 })
    expect((await reply).message).toBe('fetch failed')
  })

  it('answers a web Request, and a Node server of its own', async () => {
    const app = createApp({ key, routes: [route.post('/echo', ({ body, query }) => ({ body, query }))] })
    const server = createServer(app.listener).listen(0, '127.0.0.1')
    onTestFinished(() => void server.close())
    await new Promise((resolve) => server.once('listening', resolve))
    const make = () =>
      new Request(`http://127.0.0.1:${server.address().port}/echo?a=1`, {
        method: 'POST',
        body: new URLSearchParams({ b: 'é' }),
      })
    for (const reply of [await fetch(make()), await app.fetch(make())])
      expect(await reply.json()).toEqual({ body: { b: 'é' }, query: { a: '1' } })
  })

  it('names a port that is in use, or is none', async () => {
    const { port } = await serve({})
    expect((await failureOf(createApp({ key }).listen({ port }))).message).toBe(
      `Port ${port} on 127.0.0.1 is in use. Choose another.`,
    )
    expect((await failureOf(createApp({ key }).listen({ port: 'http' }))).message).toContain('is not a port')
  })

  it.each([[{ key: 'short' }], [{ env: 'production' }], [{ key, rotues: [] }]])(
    'refuses the configuration %j',
    async (config) => {
      expect(await codeOf(() => createApp(config))).toBe('E_INVALID_CONFIG')
    },
  )
})
