import { once } from 'node:events'
import { connect } from 'node:net'
import { Cache, job, Queue, route } from 'corvel'
import { column, sql } from 'corvel/database'
import { image } from 'corvel/images'
import { Redis } from 'ioredis'
import sharp from 'sharp'
import { describe, expect, it, onTestFinished } from 'vitest'
import { eventually, within } from '../services/helpers.js'
import { boot, serve } from '../support/apps.js'
import { codeOf, eachEngine } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { startProxy } from '../support/proxy.js'
import { scratchRedis } from '../support/redis.js'

// Where a library's own behaviour is not what Corvel promises.

eachEngine('a driver', (engine) => {
  const single = () => engine.open({ pool: { max: 1 } })

  it('follows a column that another process has widened', async () => {
    const db = single()
    await engine.db.schema.create('counts', { total: column.integer() })
    const insert = (total) => db.execute(sql`insert into counts (total) values (${total})`)
    await insert(1)
    await engine.db.schema.alter('counts', (table) => table.change('total', column.bigint()))
    expect(await insert(3_000_000_000)).toBe(1)
  })

  it('renames an enum, which keeps its values', async () => {
    const { db } = engine
    await db.schema.create('shirts', { size: column.enum(['small', "it's large"]) })
    await db.schema.alter('shirts', (table) => table.rename('size', 'fit'))
    expect((await db.schema.describe('shirts')).columns).toMatchObject([
      { name: 'fit', values: ['small', "it's large"] },
    ])
    expect(await db.transaction(() => db.table('shirts').forShare({ noWait: true }).get())).toEqual([])
  })

  it.skipIf(engine.name === 'sqlite')(
    'gives up a connection that takes no more writes, as after a failover',
    async () => {
      const db = single()
      await db.schema.create('events', { id: column.id() })
      const scope = engine.name === 'postgres' ? 'session characteristics as' : 'session'
      await db.execute(sql.raw(`set ${scope} transaction read only`))
      expect([await codeOf(db.table('events').insert({})), await db.table('events').insert({})]).toEqual([
        'E_CONNECTION',
        1,
      ])
    },
  )

  it.skipIf(engine.name === 'sqlite')('closes while its server is silent', async () => {
    const proxy = await startProxy(engine.url)
    const db = engine.open(undefined, proxy.url)
    await db.select(sql`select 1`)
    proxy.setSilent(true)
    await db.close()
    expect(await codeOf(db.select(sql`select 1`))).toBe('E_CONNECTION')
  })

  it.runIf(engine.name === 'postgres')('runs several statements in one text', async () => {
    await engine.db.schema.create('pairs', { id: column.id() })
    expect(await engine.db.execute(sql`insert into pairs default values; delete from pairs`)).toBe(1)
  })
})

describe.skipIf(!redisUrl)('Redis', () => {
  it('is not sent a command again because its answer was lost', async () => {
    let losesAnswers = false
    const greet = (client, upstream) => {
      upstream.prependListener('data', () => losesAnswers && client.destroy())
      client.once('close', () => (losesAnswers = false))
      return client
    }
    const proxy = await startProxy(scratchRedis().url, { greet })
    await within({ redis: proxy.url }, async () => {
      await Cache.increment('count')
      losesAnswers = true
      expect(await codeOf(Cache.increment('count'))).toBe('E_CONNECTION')
      await eventually(() => Cache.get('count').catch(() => 'away')).toBe(2)
    })
  })

  it('is refused where its URL names a database that it lacks', async () => {
    const { name, url } = scratchRedis()
    const redis = Object.assign(new URL(url), { pathname: '/9999' }).href
    await expect(within({ redis }, () => Cache.set('a', 1))).rejects.toThrow('DB index is out of range')
    const client = new Redis(redisUrl)
    expect(await client.keys(`${name}*`).finally(() => client.disconnect())).toEqual([])
  })

  it('does not get a job later whose dispatch has failed, and a lost connection is a 503 there too', async () => {
    const proxy = await startProxy(redisUrl)
    const pack = job('pack', () => {})
    const app = await boot({ redis: proxy.url, queue: { jobs: [pack], store: 'redis', name: scratchRedis().name } })
    await app.run(async () => {
      for (const _turn of ['before the first connection', 'after it']) {
        proxy.setDown(true)
        expect(await codeOf(Queue.dispatch(pack))).toBe('E_CONNECTION')
        proxy.setDown(false)
        await eventually(() => Queue.size().catch(() => 'away')).toBe(0)
      }
      proxy.setSilent(true)
      expect(await codeOf(Queue.size())).toBe('E_CONNECTION')
      proxy.setSilent(false)
      expect(await Queue.size()).toBe(0)
    })
  })
})

it('sends the whole of a large reply to a slow client while the app closes', async () => {
  const size = 20_000_000
  const { app, port } = await serve({ routes: [route.get('/', () => Buffer.alloc(size))] })
  const socket = connect(port, '127.0.0.1')
  onTestFinished(() => void socket.destroy())
  socket.write('GET / HTTP/1.1\r\nhost: localhost\r\n\r\n')
  await once(socket, 'readable')
  const [pieces] = await Promise.all([socket.toArray(), app.close()])
  expect(Buffer.concat(pieces).length).toBeGreaterThan(size)
})

it('counts every frame of a thumbnail towards the limit of pixels', async () => {
  const frames = Buffer.from(Array.from({ length: 30 }, (_, index) => index * 8))
  const gif = await sharp(frames, { raw: { width: 1, height: 10, channels: 3, pageHeight: 1 } })
    .gif()
    .toBuffer()
  expect(await codeOf(image(gif, { maxPixels: 10_000 }).thumbnail(100).toBuffer())).toBe('E_IMAGE_TOO_LARGE')
})
