import { setTimeout as sleep } from 'node:timers/promises'
import { Cache, DB } from 'corvel'
import { fakeCache, swap } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, gate } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { startProxy } from '../support/proxy.js'
import { scratchRedis } from '../support/redis.js'
import { boot, eventually, VALUES, within } from './helpers.js'

const HOUR = { ttlSeconds: 3600 }

/** `start` gives two functions, each of which runs a callback on the same store: from two apps, where it can be shared. */
function behavesAsACache(start) {
  const test = (title, work) =>
    it(title, async () => {
      const runners = await start()
      await runners[0](() => work((count, each) => Promise.all(range(count, (n) => runners[n % 2](() => each(n))))))
    })

  test('sets, adds and deletes', async () => {
    expect([await Cache.get('a'), await Cache.get('a', 5), await Cache.has('a')]).toEqual([undefined, 5, false])
    expect([await Cache.add('a', false), await Cache.add('a', 2), await Cache.get('a', 5)]).toEqual([
      true,
      false,
      false,
    ])
    expect([await Cache.has('A'), await Cache.has('a ')]).toEqual([false, false])
    expect([await Cache.delete('a'), await Cache.delete('a')]).toEqual([true, false])
    for (const value of VALUES) {
      await Cache.set('typed', value)
      expect(await Cache.get('typed')).toStrictEqual(value)
    }
  })

  test('lets an entry expire, unless it is set again without an expiry', async () => {
    await Cache.set('kept', 1, { ttlSeconds: 0.05 })
    await Cache.set('kept', 2)
    await Cache.set('long', 3, HOUR)
    await Cache.set('short', 4, { ttlSeconds: 0.1 })
    await eventually(() => Cache.has('short')).toBe(false)
    expect([
      await Cache.get('kept'),
      await Cache.get('long'),
      await Cache.add('short', 5),
      await Cache.get('short'),
    ]).toEqual([2, 3, true, 5])
  })

  test('refuses keys, expiries and amounts that are none', async () => {
    const calls = [
      Cache.get(undefined),
      Cache.set('k', 1, 60),
      Cache.set('k', 1, { ttlSeconds: 0 }),
      Cache.set('k', 1, null),
      Cache.increment('k', 0.5),
    ]
    expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'E_INVALID_VALUE'))
  })

  test('increments in one step', async (many) => {
    expect((await many(40, () => Cache.increment('count'))).sort((a, b) => a - b)).toEqual(range(40))
    expect([await Cache.increment('count', -50), await Cache.get('count')]).toEqual([-10, -10])
    await Cache.set('text', '7')
    expect([await codeOf(Cache.increment('text')), await Cache.get('text')]).toEqual(['E_INVALID_VALUE', '7'])
  })

  test('starts a counter again when it has expired', async () => {
    await Cache.increment('window', 5, { ttlSeconds: 0.1 })
    await eventually(() => Cache.has('window')).toBe(false)
    expect([
      await Cache.increment('window', 1, HOUR),
      await Cache.increment('window', 1, { ttlSeconds: 0.001 }),
    ]).toEqual([1, 2])
    await sleep(20)
    expect(await Cache.get('window')).toBe(2)
  })

  test('lets one of many add', async (many) => {
    expect((await many(20, (n) => Cache.add('race', n))).filter(Boolean)).toHaveLength(1)
  })

  test('gives a lock to one at a time, and frees it after a failure', async (many) => {
    let inside = 0
    const work = async () => {
      const seen = ++inside
      await sleep(5)
      inside--
      return seen
    }
    expect(await many(10, () => Cache.lock('one', work, { waitSeconds: 50 }))).toEqual(range(10, () => 1))
    await expect(Cache.lock('one', () => Promise.reject(new Error('no')))).rejects.toThrow('no')
    expect(
      await Cache.lock('one', () => codeOf(Cache.lock('one', work, { waitSeconds: 0.05 })), { waitSeconds: 0 }),
    ).toBe('E_LOCK_TIMEOUT')
  })

  test("does not free the next holder's lock when its own has run out", async () => {
    const [held, release] = [gate(), gate()]
    const first = Cache.lock('late', () => [held.open(), release.opened][1], { ttlSeconds: 0.05 })
    await held.opened
    const code = await Cache.lock('late', async () => {
      release.open()
      await first
      return codeOf(Cache.lock('late', () => {}, { waitSeconds: 0 }))
    })
    expect(code).toBe('E_LOCK_TIMEOUT')
  })

  test('computes once under a stampede, and remembers no failure', async (many) => {
    await expect(Cache.remember('slow', HOUR, () => Promise.reject(new Error('no')))).rejects.toThrow('no')
    let computed = 0
    const results = await many(50, () => Cache.remember('slow', HOUR, () => sleep(100, { n: ++computed })))
    expect([computed, results]).toEqual([1, range(50, () => ({ n: 1 }))])
    expect([await Cache.remember('null', HOUR, () => null), await Cache.remember('null', HOUR, () => 1)]).toEqual([
      null,
      null,
    ])
  })
}

const twoApps = (config) => Promise.all(range(2, () => boot(config).then((app) => (work) => app.run(work))))

describe('the cache in memory', () => {
  behavesAsACache(() => boot({}).then((app) => range(2, () => (work) => app.run(work))))

  it('drops what was used longest ago when it is full', () =>
    within({ cache: { maxCharacters: 3600 } }, async () => {
      for (const name of ['a', 'b', 'c']) await Cache.set(name, 'x'.repeat(1000))
      await Cache.get('a')
      await Cache.set('d', 'x'.repeat(1000))
      await Cache.set('huge', 'x'.repeat(5000))
      expect(await Promise.all(['a', 'b', 'c', 'd', 'huge'].map((name) => Cache.has(name)))).toEqual([
        true,
        false,
        true,
        true,
        false,
      ])
    }))

  it('does not keep a transaction waiting for a computation that needs its connection', () =>
    within({ database: 'sqlite::memory:' }, async () => {
      const [computing, begun] = [gate(), gate()]
      const outside = Cache.remember('tables', HOUR, async () => {
        computing.open()
        await begun.opened
        return DB.schema.tables()
      })
      await computing.opened
      const inside = DB.transaction(async () => {
        await DB.schema.tables()
        begun.open()
        return Cache.remember('tables', HOUR, () => DB.schema.tables())
      })
      expect(await Promise.all([outside, inside])).toEqual([[], []])
    }))

  it('is left alone by a fake', () =>
    within({}, async () => {
      const fake = fakeCache()
      await swap(Cache, fake, () => Cache.set('a', 1))
      expect([await fake.get('a'), await Cache.has('a')]).toEqual([1, false])
    }))
})

eachEngine('the cache', (engine) =>
  behavesAsACache(() => twoApps({ database: engine.url, cache: { store: 'database' } })),
)

describe.skipIf(!redisUrl)('the cache on Redis', () => {
  behavesAsACache(() => twoApps({ redis: scratchRedis().url }))

  it('fails while Redis is away, and recovers', async () => {
    const proxy = await startProxy(scratchRedis().url)
    await within({ redis: proxy.url }, async () => {
      await Cache.set('a', 1)
      proxy.setDown(true)
      await expect(Cache.get('a')).rejects.toThrow('Cannot reach Redis')
      proxy.setDown(false)
      await eventually(() => Cache.get('a')).toBe(1)
    })
  })
})
