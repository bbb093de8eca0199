import { expect, it } from 'vitest'
import { eventually } from '../services/helpers.js'
import { eachEngine } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { startProxy } from '../support/proxy.js'
import { scratchRedis } from '../support/redis.js'
import { bankDatabase, openBank, transfersTo } from './open-bank.js'

const UNAVAILABLE = { status: 503, body: { code: 'E_UNAVAILABLE' } }
// Far longer than any test may take, so a 503 that comes at all did not come from waiting.
const pool = { timeoutMs: 600_000 }

eachEngine(
  'a database server that goes away',
  (engine) => {
    it('gives 503s and a truthful readiness route, and is used again when it is back', async () => {
      const { url, db } = await bankDatabase(engine)
      const proxy = await startProxy(url)
      const bank = await openBank({ database: { url: proxy.url, pool } })
      expect(await bank.json('/ready')).toEqual({ ready: true, checks: { database: true } })

      for (const round of [1, 2]) {
        const { acknowledged, ended } = transfersTo(bank)
        await eventually(() => acknowledged.length).toBeGreaterThan(20)
        proxy.setDown(true)
        await ended
        expect(await bank.send('GET', '/count')).toMatchObject(UNAVAILABLE)
        expect(await bank.send('POST', '/transfers', { number: -1 })).toMatchObject(UNAVAILABLE)
        expect(await bank.send('GET', '/ready')).toEqual({
          status: 503,
          body: { ready: false, checks: { database: false } },
        })

        proxy.setDown(false)
        expect([await bank.status('/count'), await bank.status('/ready')]).toEqual([200, 200])
        expect(await db.table('entries').sum('amount')).toBe(0)
        await bank.send('POST', '/jobs', { number: round, ms: 0 })
        await eventually(() => db.table('corvel_jobs').count()).toBe(0)
      }
      expect(await bank.stop()).toMatchObject({ code: 0, stderr: '' })
    })

    it('is not ready while it is silent, though no connection has closed', async () => {
      const proxy = await startProxy((await bankDatabase(engine)).url)
      const bank = await openBank({ database: proxy.url })
      proxy.setSilent(true)
      expect(await bank.status('/ready')).toBe(503)
      proxy.setSilent(false)
      expect(await bank.status('/ready')).toBe(200)
    })
  },
  ['postgres', 'mysql'],
)

eachEngine(
  'Redis, when it goes away,',
  (engine) => {
    it.skipIf(!redisUrl)(
      'gives 503s where it is needed and nowhere else, and is used again when it is back',
      async () => {
        const [{ url }, database] = [scratchRedis(), (await bankDatabase(engine)).url]
        const proxy = await startProxy(url)
        const bank = await openBank({ database, redis: proxy.url, session: { store: 'redis' } })
        expect([await bank.json('/cache'), await bank.json('/ready')]).toEqual([
          1,
          { ready: true, checks: { database: true, redis: true } },
        ])

        proxy.setDown(true)
        expect(await bank.send('GET', '/cache')).toMatchObject(UNAVAILABLE)
        expect(await bank.send('POST', '/session', {})).toMatchObject(UNAVAILABLE)
        expect(await bank.send('GET', '/ready')).toMatchObject({
          status: 503,
          body: { checks: { database: true, redis: false } },
        })
        expect(await bank.status('/count')).toBe(200)

        proxy.setDown(false)
        await eventually(() => bank.status('/ready')).toBe(200)
        expect([await bank.json('/cache'), (await bank.send('POST', '/session', {})).status]).toEqual([2, 204])
        expect(await bank.stop()).toMatchObject({ code: 0, stderr: '' })
      },
    )
  },
  ['sqlite'],
)
