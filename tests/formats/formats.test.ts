import { copyFileSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Queue as BullQueue } from 'bullmq'
import { Cache, Hits, Notifications, Options, Queue } from 'corvel'
import { connect, Migrator, sql } from 'corvel/database'
import { Redis } from 'ioredis'
import { describe, expect, it, onTestFinished } from 'vitest'
import { eventually } from '../services/helpers.js'
import { boot } from '../support/apps.js'
import { codeOf, createDatabase, eachEngine, scratchFolder } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { corvel, startAdmin } from '../support/processes.js'
import { scratchRedis } from '../support/redis.js'
import { auth, CREDENTIALS, migrations, pack, performed, restocked, shop, User, VALUE } from './shop.js'

const SAMPLES = join(import.meta.dirname, 'samples')
const RENAMING = { action: 'update', changes: [{ column: 'name', from: 'Good 1', to: 'Renamed' }] }

const sample = (set, name) => JSON.parse(readFileSync(join(SAMPLES, set, `${name}.json`), 'utf8'))
const cookieOf = (cookies, pattern = /./) =>
  Object.entries(cookies)
    .filter(([name]) => pattern.test(name))
    .map((pair) => pair.join('='))
    .join('; ')

/** A new database with a sample's data in it, and what its clients were handed. */
async function restored(set, engine) {
  const { statements, ...given } = sample(set, engine)
  const { url, drop } = await createDatabase(engine)
  const db = connect(url)
  onTestFinished(() => db.close().then(drop))
  for (const text of statements) await db.execute(sql.raw(text))
  return { db, url, ...given }
}

function opened(db, options) {
  const app = shop(db, options)
  onTestFinished(() => app.close())
  const get = async (path, headers) =>
    (
      await app.fetch(new Request(`http://localhost${path}`, { headers: { accept: 'application/json', ...headers } }))
    ).json()
  return { app, get }
}

async function restoredRedis(set, more = {}) {
  const { keys, cookies } = sample(set, 'redis')
  const { url } = scratchRedis()
  const client = new Redis(url)
  for (const [key, value] of Object.entries(keys))
    await (typeof value === 'string' ? client.set(key, value) : client.hset(key, { ...value, ...more }))
  client.disconnect()
  return { cookies, ...opened((await restored(set, 'sqlite')).db, { redis: url }) }
}

function auditFileOf(set) {
  const file = join(scratchFolder(), 'audit.db')
  copyFileSync(join(SAMPLES, set, 'audit.db'), file)
  return file
}

for (const set of readdirSync(SAMPLES)) {
  eachEngine(`what "${set}" stored`, (engine) => {
    it('opens whole', async () => {
      const { db, link, cookies, cursor, apiToken, resetToken } = await restored(set, engine.name)
      const { app, get } = opened(db)
      const { email } = CREDENTIALS
      expect(await new Migrator(db, migrations).status()).toMatchObject([{ name: '1_shop', state: 'applied' }])
      expect(await get('/me', { cookie: cookieOf(cookies, /^(?!.*remember)/) })).toEqual({
        email,
        basket: [1, 2],
        signed: 'a.b; é',
        encrypted: 'hush',
      })
      expect(await get('/me', { cookie: cookieOf(cookies, /remember/) })).toEqual({ email })
      const page = await app.fetch(new Request('http://localhost/thanks', { headers: { cookie: cookieOf(cookies) } }))
      expect(await page.text()).toBe('Welcome back')
      expect(await get(link)).toEqual({ id: '7' })
      expect((await get(`/goods?cursor=${cursor}`)).data).toMatchObject([{ name: 'Good 2' }])
      const { entries } = await get('/admin/activity', { authorization: `Bearer ${apiToken}` })
      expect(entries.data).toMatchObject([{ actor: email, ...RENAMING }])

      await app.run(async () => {
        const user = await User.findOrFail(1)
        expect([await Options.get('sample'), await Cache.get('sample')]).toStrictEqual([VALUE, VALUE])
        expect(await Hits.count('/sign-in')).toEqual({ visits: 1, visitors: 1 })
        expect((await Notifications.inbox(user)).data).toMatchObject([{ kind: 'restocked', data: VALUE }])
        expect([await Notifications.publish(restocked, VALUE), await Notifications.publish(restocked, {})]).toEqual([
          1, 0,
        ])
        expect(await Queue.failed()).toMatchObject([{ name: 'spoil', payload: VALUE, error: 'It spoilt.' }])
        expect((await auth.passwords.reset(resetToken, 'another password')).email).toBe(email)
      })
    })

    it('signs its users in, and goes on with its jobs and its schedule', async () => {
      const { db } = await restored(set, engine.name)
      let ticks = 0
      const { app } = opened(db, { onTick: () => ticks++ })
      const signIn = await app.fetch(
        new Request('http://localhost/sign-in', {
          method: 'POST',
          headers: { origin: 'http://localhost', host: 'localhost' },
        }),
      )
      expect(signIn.status).toBe(200)
      performed.length = 0
      await app.work()
      await eventually(() => [performed, ticks > 0]).toEqual([[VALUE], true])
    })
  })

  describe(`what "${set}" stored elsewhere`, () => {
    it.skipIf(!redisUrl)('opens in Redis', async () => {
      const { app, get, cookies } = await restoredRedis(set)
      expect((await get('/me', { cookie: cookieOf(cookies, /session/) })).basket).toEqual([1, 2])
      expect(await app.run(async () => [await Cache.get('sample'), await Cache.increment('count')])).toEqual([VALUE, 4])
    })

    it.skipIf(!redisUrl)('runs from BullMQ', async () => {
      const [{ job }, { name }] = [sample(set, 'redis'), scratchRedis()]
      const queue = new BullQueue(name, { connection: { url: redisUrl } })
      await queue.add(job.name, job.data, job.opts).finally(() => queue.close())
      performed.length = 0
      await (await boot({ redis: redisUrl, queue: { jobs: [pack], store: 'redis', name } })).work()
      await eventually(() => performed).toEqual([VALUE])
    })

    it('opens as an audit file', async () => {
      const admin = await startAdmin((await restored(set, 'sqlite')).url, '--write', '--audit', auditFileOf(set))
      onTestFinished(() => admin.stop())
      expect((await admin.json('/admin/activity')).entries.data).toMatchObject([{ actor: 'operator', ...RENAMING }])
    })
  })
}

describe('what a newer version stored is refused', () => {
  const laterStep = (db, name) => db.table('corvel_versions').insert({ name, batch: 99, ran_at: new Date() })
  const USES = {
    'sessions-2': () => {},
    'tokens-2': () => {},
    'queue-2': () => {},
    'cache-2': () => {},
    'notifications-3-later': () => {},
    'options-2': () => Options.get('sample'),
    'hits-4': () => Hits.count('/sign-in'),
  }

  it.each(Object.keys(USES))('in tables that have had the step %s', async (step) => {
    const { db } = await restored('1', 'sqlite')
    await laterStep(db, step)
    expect(await codeOf(opened(db).app.run(USES[step]))).toBe('E_NEWER_FORMAT')
  })

  it('but not in the tables of a service that this version lacks', async () => {
    const { db } = await restored('1', 'sqlite')
    await laterStep(db, 'search-1')
    expect(await opened(db).app.run(() => Options.get('sample'))).toEqual(VALUE)
  })

  it('in the list of migrations', async () => {
    const { db } = await restored('1', 'sqlite')
    await db.execute(sql`alter table corvel_migrations add format integer default 2`)
    expect(await codeOf(new Migrator(db, migrations).up())).toBe('E_NEWER_FORMAT')
  })

  it('in an option and in a job, which is kept', async () => {
    const { db } = await restored('1', 'sqlite')
    const later = '["set",[1]]'
    await db.table('corvel_options').everyRow().update({ value: later })
    await db.table('corvel_jobs').where('name', 'pack').update({ payload: later, attempts: 1 })
    const { app } = opened(db)
    expect(await codeOf(app.run(() => Options.get('sample')))).toBe('E_NEWER_FORMAT')
    await app.work()
    await eventually(() => db.table('corvel_jobs').where('name', 'pack').first()).toMatchObject({
      payload: later,
      error: expect.stringContaining('newer version of Corvel'),
    })
    expect(await app.run(() => Queue.failed())).toMatchObject([{ payload: later }, { payload: VALUE }])
  })

  it.skipIf(!redisUrl)('in a session in Redis', async () => {
    const { get, cookies } = await restoredRedis('1', { format: '2' })
    expect((await get('/me', { cookie: cookieOf(cookies, /session/) })).code).toBe('E_NEWER_FORMAT')
  })

  it('in a cursor', async () => {
    const { db } = await restored('1', 'sqlite')
    const { get } = opened(db)
    const [payload] = (await get('/goods')).meta.nextCursor.split('.')
    const later = Buffer.from(String(Buffer.from(payload, 'base64url')).replace('[1,', '[2,')).toString('base64url')
    expect(await get(`/goods?cursor=${later}.anything`)).toMatchObject({
      code: 'E_INVALID_CURSOR',
      message: expect.stringContaining('newer version'),
    })
  })

  it('in an audit file', async () => {
    const [{ url }, file] = [await restored('1', 'sqlite'), auditFileOf('1')]
    const trail = connect(file)
    await laterStep(trail, 'audit-2').finally(() => trail.close())
    expect(await corvel(['admin', url, '--write', '--port', '0', '--audit', file]).ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('newer version of Corvel'),
    })
  })
})
