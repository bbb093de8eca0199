// Writes tests/formats/samples/<name>: one of everything that Corvel stores, as this build stores it.
// It needs the servers that the tests do. A set that has been released is never written again.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Queue as BullQueue } from 'bullmq'
import { Cache, createApp, Hits, Notifications, Options, Queue, randomToken } from 'corvel'
import { connect, Migrator, sql } from 'corvel/database'
import { testClient } from 'corvel/testing'
import { Redis } from 'ioredis'
import { onEachEngine } from '../bench/databases.js'
import {
  auth,
  CREDENTIALS,
  Good,
  migrations,
  pack,
  restocked,
  shop,
  spoil,
  User,
  VALUE,
} from '../tests/formats/shop.js'
import { root } from './fingerprint.js'

const [name] = process.argv.slice(2)
const redisUrl = process.env.CORVEL_TEST_REDIS
if (!name || !redisUrl) throw new Error('Name the new set, and set CORVEL_TEST_POSTGRES, _MYSQL and _REDIS.')
const folder = join(root, 'tests/formats/samples', name)
mkdirSync(folder)

const save = (file, value) => writeFileSync(join(folder, file), `${JSON.stringify(value, null, 2)}\n`)
const within = (app, work) => app.run(() => work(app)).finally(() => app.close())

async function seed(db) {
  await new Migrator(db, migrations).up()
  await within(shop(db), async () => {
    await User.create(CREDENTIALS)
    await Good.createMany([1n, 2n].map((number) => ({ name: `Good ${number}`, stock: 2n ** 60n + number })))
  })
}

async function signIn(app) {
  const client = testClient(app, {
    headers: { 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0' },
  })
  const reply = await client.post('/sign-in')
  const headers = [reply, await client.post('/thanks')].flatMap((each) => each.headers.getSetCookie())
  const pairs = headers.map((header) => /^(.*?)=(.*?);/.exec(header).slice(1))
  return { client, link: reply.json().link, cookies: Object.fromEntries(pairs) }
}

async function failAJobAndRunATask(db) {
  let ticks = 0
  await within(shop(db, { onTick: () => ticks++ }), async (app) => {
    await Queue.dispatch(spoil, VALUE)
    await app.work()
    while (ticks === 0 || (await Queue.size()) > 0) await sleep(50)
  })
}

/** Gives what clients were handed. */
async function useEveryService(app) {
  const user = await User.findOrFail(1)
  const { client, link, cookies } = await signIn(app)
  await client.patch('/admin/data/goods/rows/1', { json: { name: 'Renamed' }, headers: { accept: 'application/json' } })
  await Options.update('sample', VALUE)
  await Cache.set('sample', VALUE)
  await Queue.dispatch(pack, VALUE)
  await Notifications.subscribe(user, restocked, { text: ['007 é 😀'] })
  await Notifications.send(restocked, VALUE, user)
  await Hits.flush()
  return {
    link,
    cookies,
    cursor: (await client.getJson('/goods')).json().meta.nextCursor,
    apiToken: (await auth.tokens.create(user, { name: 'sample' })).token,
    resetToken: (await auth.passwords.requestReset(CREDENTIALS.email)).token,
  }
}

/** A database is kept as the statements that made it, which any server of its engine can run again. */
async function sampleDatabase(_engine, url) {
  const db = connect(url)
  const statements = []
  db.onStatement(
    ({ statement }) => /^(create|alter|insert|update|delete)/.test(statement.sql) && statements.push(String(statement)),
  )
  await seed(db)
  await failAJobAndRunATask(db)
  save(`${db.driver}.json`, { ...(await within(shop(db), useEveryService)), statements })
  await db.close()
}

async function sampleRedis() {
  const [db, prefix, client] = [connect('sqlite::memory:'), `${randomToken()}:`, new Redis(redisUrl)]
  // A session belongs to a user's password, so the users are those of the SQLite sample.
  for (const text of JSON.parse(readFileSync(join(folder, 'sqlite.json'))).statements) await db.execute(sql.raw(text))
  const { cookies } = await within(shop(db, { redis: `${redisUrl}?keyPrefix=${prefix}` }), async (app) => {
    await Cache.set('sample', VALUE)
    await Cache.increment('count', 3)
    return signIn(app)
  })
  const keys = {}
  for (const key of await client.keys(`${prefix}corvel:[cs]*`))
    keys[key.slice(prefix.length)] = await ((await client.type(key)) === 'hash' ? client.hgetall(key) : client.get(key))
  await client.del(await client.keys(`${prefix}*`))
  client.disconnect()

  const queue = new BullQueue(randomToken(), { connection: { url: redisUrl } })
  const app = createApp({ redis: redisUrl, queue: { jobs: [pack], store: 'redis', name: queue.name } })
  await within(app, () => Queue.dispatch(pack, VALUE))
  const [{ name, data, opts }] = await queue.getWaiting()
  await queue.obliterate().then(() => queue.close())
  save('redis.json', { cookies, keys, job: { name, data, opts } })
}

async function sampleAuditFile() {
  const [file, audit] = [join(folder, 'shop.db'), join(folder, 'audit.db')]
  const db = connect(file)
  await seed(db).finally(() => db.close())
  const command = [join(root, 'bin/corvel.js'), 'admin', file, '--write', '--port', '0', '--audit', audit]
  const server = spawn(process.execPath, command, { env: { ...process.env, CORVEL_ADMIN_TOKEN: 'sample' } })
  const [link] = /http:\S+/.exec((await once(server.stdout, 'data'))[0])
  const headers = { authorization: 'Bearer sample', accept: 'application/json', 'content-type': 'application/json' }
  await fetch(new URL('/admin/data/goods/rows/1', link), { method: 'PATCH', headers, body: '{"name":"Renamed"}' })
  server.kill()
  await once(server, 'exit')

  // The smallest file that holds the same, and not the name of whoever ran this.
  const trail = connect(audit)
  await trail.table('corvel_audit').everyRow().update({ actor: 'operator' })
  for (const text of ['pragma journal_mode = delete', 'pragma page_size = 512', 'vacuum'])
    await trail.execute(sql.raw(text))
  await trail.close()
  for (const path of [file, `${file}-migrating`, `${audit}-migrating`]) rmSync(path)
}

await onEachEngine(sampleDatabase)
await sampleRedis()
await sampleAuditFile()
