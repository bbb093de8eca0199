import { setTimeout as sleep } from 'node:timers/promises'
import { Cache, DB, job, Queue } from 'corvel'
import { column, model } from 'corvel/orm'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { createTables } from '../orm/blog.js'
import { asJson, key } from '../support/apps.js'
import { eachEngine } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { journal } from '../support/journal.js'
import { startScript } from '../support/processes.js'
import { scratchRedis } from '../support/redis.js'
import { boot, eventually } from './helpers.js'

const JOBS = 2000

function seeded(seed) {
  let state = seed
  return (below) => {
    state = (state * 48_271) % 2_147_483_647
    return state % below
  }
}

function survivesKills(placeOf) {
  it('completes 2,000 jobs while workers are killed at random', { timeout: 240_000 }, async () => {
    const [place, { path, lines }, random] = [await placeOf(), journal(), seeded(20_260_301)]
    const worker = `
      import { appendFileSync } from 'node:fs'
      import { setTimeout as sleep } from 'node:timers/promises'
      import { createApp, job } from 'corvel'
      const [place, path] = ${JSON.stringify([place, path])}
      const count = job('count', async (n) => {
        appendFileSync(path, 'began ' + n + '\\n')
        await sleep(10 + (n % 20))
        appendFileSync(path, 'done ' + n + '\\n')
      })
      await createApp({ ...place, queue: { ...place.queue, jobs: [count], concurrency: 10, leaseSeconds: 1 } }).work({ closeOnSignals: true })
      console.log('ready')`
    const noted = (word) => lines().filter((line) => line.startsWith(word))
    // One attempt is enough: a worker's death is not the job's failure.
    const count = job('count', () => {}, { attempts: 1 })
    const app = await boot({ ...place, queue: { ...place.queue, jobs: [count] } })
    await app.run(async () => {
      await DB.transaction(async () => {
        for (const n of range(JOBS)) await Queue.dispatch(count, n)
      })
      const workers = range(2, () => startScript(worker))
      for (const round of range(8)) {
        const [mark, index] = [round * 180 + random(180), random(2)]
        await workers[index].printed(/ready/)
        await eventually(() => noted('done').length, 120_000).toBeGreaterThan(mark)
        await sleep(random(20))
        await workers[index].stop('SIGKILL')
        workers[index] = startScript(worker)
      }
      await eventually(() => Queue.size(), 120_000).toBe(0)
      expect(new Set(noted('done'))).toEqual(new Set(range(JOBS, (n) => `done ${n}`)))
      expect(noted('began').length).toBeGreaterThan(noted('done').length)
      expect(await Queue.failed()).toEqual([])
      await Promise.all(workers.map((each) => each.printed(/ready/)))
      expect(await Promise.all(workers.map((each) => each.stop()))).toMatchObject(
        range(2, () => ({ code: 0, stderr: '' })),
      )
    })
  })
}

eachEngine('killed workers', (engine) => survivesKills(() => ({ database: engine.url })), [
  'sqlite',
  'postgres',
  'mysql',
])

describe.skipIf(!redisUrl)('killed workers on Redis', () =>
  survivesKills(() => ({
    database: 'sqlite::memory:',
    redis: redisUrl,
    queue: { store: 'redis', name: scratchRedis().name },
  })),
)

eachEngine(
  'two servers and two workers',
  (engine) => {
    it.skipIf(!redisUrl)(
      'share sign-ins, cache, rate limits, options and jobs, and run a task once',
      { timeout: 180_000 },
      async () => {
        const [redis, { path, lines }] = [scratchRedis().url, journal()]
        const credentials = { email: 'a@example.com', password: 'a long enough password' }
        class User extends model('users', {
          id: column.id(),
          email: column.string().unique(),
          password: column.password(),
        }) {}
        await createTables(engine.db, User)
        await (await boot({ database: engine.db })).run(() => User.create(credentials))
        const source = `
        import { appendFileSync } from 'node:fs'
        import { Cache, createApp, createAuth, job, Options, Queue, rateLimit, route, task, web } from 'corvel'
        import { column, model } from 'corvel/orm'
        import { z } from 'zod'
        const [config, path] = ${JSON.stringify([{ key, database: engine.url, redis }, path])}
        class User extends model('users', { id: column.id(), email: column.string().unique(), password: column.password() }) {}
        const auth = createAuth(User)
        const report = job('report', async () => Cache.set('report', [process.env.ROLE, await Options.get('title'), await Cache.get('count')]))
        const tick = task('tick', '* * * * * *', () => appendFileSync(path, 'tick\\n'))
        const app = createApp({
          ...config,
          session: { store: 'redis' },
          options: { cacheSeconds: 0.2 },
          queue: { jobs: [report] },
          // Each worker comes to the same three moments, however late it is. The test names the first.
          schedule: [{ ...tick, next: () => moments.shift() ?? null }],
          providers: [auth],
          routes: [
            route.group({ use: [web()] }, [
              route.post('/login', { body: z.object({ email: z.string(), password: z.string() }) }, ({ body }) => auth.attempt(body).then(() => 'in')),
              route.post('/logout', () => auth.signOut()),
              route.get('/me', async () => (await auth.user()).email).use(auth.required()),
            ]),
            route.get('/count', async () => [await Cache.increment('count')]),
            route.get('/limited', () => 'ok').use(rateLimit({ max: 3, name: 'shared' })),
            route.get('/title', async ({ query }) => [query.set ? await Options.update('title', query.set) : await Options.get('title', null)]),
            route.get('/report', async ({ query }) => (query.start ? Queue.dispatch(report, undefined) : Cache.get('report', []))),
          ],
        })
        let moments = []
        if (process.env.ROLE === 'server') console.log((await app.listen({ port: 0, work: false, closeOnSignals: true })).url)
        else {
          console.log('booted')
          let first
          while (!(first = await app.run(() => Cache.get('first')))) await new Promise((resolve) => setTimeout(resolve, 20))
          moments = [0, 300, 600].map((ms) => new Date(first + ms))
          await app.work({ closeOnSignals: true })
        }`
        const start = (ROLE) => range(2, () => startScript(source, { env: { ROLE } }))
        const [servers, workers] = [start('server'), start('worker')]
        const urls = await Promise.all(servers.map((server) => server.printed(/http:\S+(?=\n)/)))
        await Promise.all(workers.map((worker) => worker.printed(/booted/)))
        await (await boot({ redis })).run(() => Cache.set('first', Date.now() + 1000))
        const ask = (index, path, { headers, ...init } = {}) =>
          fetch(urls[index % 2] + path, {
            ...init,
            headers: { ...asJson.headers, 'sec-fetch-site': 'same-origin', ...headers },
          })
        const read = async (...given) => (await ask(...given)).json()

        const login = await ask(0, '/login', { method: 'POST', body: new URLSearchParams(credentials) })
        const headers = {
          cookie: login.headers
            .getSetCookie()
            .map((cookie) => cookie.split(';')[0])
            .join('; '),
        }
        expect(await (await ask(1, '/me', { headers })).text()).toContain(credentials.email)
        await ask(1, '/logout', { method: 'POST', headers })
        expect((await ask(0, '/me', { headers })).status).toBe(401)

        expect((await Promise.all(range(20, (n) => read(n, '/count')))).flat().sort((a, b) => a - b)).toEqual(range(20))
        expect((await Promise.all(range(6, (n) => ask(n, '/limited')))).map(({ status }) => status).sort()).toEqual([
          200, 200, 200, 429, 429, 429,
        ])

        expect(await read(1, '/title')).toEqual([null])
        await ask(0, '/title?set=Ours')
        await eventually(() => read(1, '/title')).toEqual(['Ours'])
        await ask(0, '/report?start=1')
        await eventually(() => read(1, '/report')).toEqual(['worker', 'Ours', 20])

        await eventually(() => lines().length).toBeGreaterThanOrEqual(3)
        await sleep(300)
        expect(await Promise.all([...servers, ...workers].map((each) => each.stop()))).toMatchObject(
          range(4, () => ({ code: 0, stderr: '' })),
        )
        expect(lines()).toHaveLength(3)
      },
    )
  },
  ['postgres'],
)
