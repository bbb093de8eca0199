// A server for the tests to mistreat. CONFIG adds to its configuration.
import { appendFileSync, readdirSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { Cache, createApp, DB, job, Queue, readiness, route, Session, Storage } from 'corvel'
import { admin, resource } from 'corvel/admin'
import { image } from 'corvel/images'
import { column, model } from 'corvel/orm'
import { entries } from './tables.js'

const { journal, queue, ...config } = JSON.parse(process.env.CONFIG)
const note = (line) => journal && appendFileSync(journal, `${line}\n`)

/** Stops halfway through a write, for the test to kill it there. */
async function hangAt({ memo }) {
  if (memo !== 'hang') return
  console.log('hanging')
  await sleep(60_000)
}

class Entry extends model('entries', entries, { hooks: { afterCreate: hangAt } }) {}
class Note extends model('notes', { id: column.id(), text: column.text() }) {}

const settle = job('settle', async ({ number, ms }) => {
  note(`job began ${number}`)
  await sleep(ms)
  note(`job done ${number}`)
})

const routes = [
  route.get('/ready', readiness()),
  route.get('/count', async () => ({ count: await Entry.count() })),
  route.post('/transfers', async ({ body: { number, pauseMs = 0 } }) => {
    note(`request ${number}`)
    await DB.transaction(async () => {
      await Entry.create({ transfer: number, amount: -1 })
      await sleep(pauseMs)
      await Entry.create({ transfer: number, amount: 1 })
    })
    return { number }
  }),
  route.post('/notes', async ({ body }) => ({ id: (await Note.create(body)).id })),
  route.post('/jobs', ({ body }) => Queue.dispatch(settle, body)),
  route.get('/cache', () => Cache.increment('visits')),
  route.post('/session', async () => Session.set('seen', (await Session.get('seen', 0)) + 1)),
  route.post('/echo', ({ body }) => ({ keys: Object.keys(body).length })),
  route.post('/files', ({ body }) => Storage.put('file', body.file ?? Buffer.alloc(body.size))),
  route.post('/pictures', async ({ body }) => ({ size: (await image(body.file).thumbnail(10).toBuffer()).length })),
  route.get('/resources', () => {
    globalThis.gc()
    const { heapUsed, external } = process.memoryUsage()
    return { files: readdirSync('/dev/fd').length, bytes: heapUsed + external }
  }),
]

const app = createApp({
  key: 'a key for tests, thirty-two characters or more',
  env: 'production',
  routes,
  queue: { jobs: [settle], ...queue },
  providers: [admin({ resources: [resource(Entry), resource(Note)], authorize: () => true })],
  ...config,
})
console.log((await app.listen({ port: 0, closeOnSignals: true })).url)
