import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { Bus, Command, DB, Events, job, Queue } from 'corvel'
import { fakeQueue, swap } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, gate } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { startProxy } from '../support/proxy.js'
import { scratchRedis } from '../support/redis.js'
import { boot, eventually, VALUES, within } from './helpers.js'

/** `placeOf` gives the configuration of an empty queue. */
function behavesAsAQueue(placeOf) {
  /** Gives the function that boots one more app on the same queue. */
  async function queueOf(jobs, settings, more) {
    const place = await placeOf()
    return () => boot({ ...place, ...more, queue: { ...place.queue, jobs, ...settings } })
  }
  async function working(jobs, settings, work) {
    const app = await (await queueOf(jobs, settings))()
    await app.work()
    await app.run(() => work(app))
  }
  const emptied = async () => await eventually(() => Queue.size()).toBe(0)
  const failures = async (count) => {
    await eventually(() => Queue.failed()).toHaveLength(count)
    return Queue.failed()
  }

  it("keeps jobs until a worker comes, and runs them in order with their payloads' types", async () => {
    const seen = []
    const note = job('note', (payload) => seen.push(payload))
    const start = await queueOf([note], { concurrency: 1 })
    const payloads = [...VALUES, undefined]
    await (await start()).run(async () => {
      for (const payload of payloads) await Queue.dispatch(note, payload)
      expect([await Queue.size(), seen]).toEqual([payloads.length, []])
      await (await start()).work()
      await emptied()
    })
    expect(seen).toStrictEqual(payloads)
  })

  it('holds a job back for its delay', async () => {
    const ran = {}
    const note = job('note', (name) => Object.assign(ran, { [name]: Date.now() }))
    await working([note], {}, async () => {
      const sent = Date.now()
      await Queue.dispatch(note, 'tomorrow', { delaySeconds: 86_400 })
      await Queue.dispatch(note, 'soon', { delaySeconds: 0.4 })
      await eventually(() => Object.keys(ran)).toEqual(['soon'])
      expect(ran.soon - sent).toBeGreaterThanOrEqual(400)
      await eventually(() => Queue.size()).toBe(1)
    })
  })

  it('retries with a growing pause, keeps what fails, and runs it again when asked', async () => {
    const tries = []
    let isMended = false
    const handle = (_, { attempt }) => {
      tries.push({ attempt, at: Date.now() })
      if (!isMended) throw new Error(`try ${attempt}`)
    }
    const flaky = job('flaky', handle, { attempts: 3, backoffSeconds: 0.3 })
    await working([flaky], {}, async (app) => {
      await Queue.dispatch(flaky, { id: 1n })
      const [failed] = await failures(1)
      expect(failed).toEqual({
        id: expect.any(String),
        name: 'flaky',
        payload: { id: 1n },
        error: 'try 3',
        failedAt: expect.any(Date),
      })
      expect(tries[1].at - tries[0].at).toBeGreaterThanOrEqual(300)
      expect(tries[2].at - tries[1].at).toBeGreaterThanOrEqual(600)
      expect([await Queue.size(), app.logs.map(({ message }) => message)]).toEqual([0, ['try 1', 'try 2', 'try 3']])
      isMended = true
      expect(await Queue.retry(failed.id)).toBe(true)
      await emptied()
      expect([tries.map(({ attempt }) => attempt), await Queue.failed(), await Queue.retry(failed.id)]).toEqual([
        [1, 2, 3, 1],
        [],
        false,
      ])
    })
  })

  it('fails a job that runs out of time, tells it so, and forgets it when asked', async () => {
    let reason
    const slow = job('slow', (_, { signal }) => once(signal, 'abort').then(() => (reason = signal.reason.code)), {
      attempts: 1,
      timeoutSeconds: 0.05,
    })
    await working([slow], {}, async () => {
      await Queue.dispatch(slow, undefined)
      const [{ id, error }] = await failures(1)
      expect([error, reason]).toEqual(['The job took more than 0.05 seconds.', 'E_JOB_TIMEOUT'])
      expect([
        await Queue.forget('nonsense'),
        await Queue.forget(id),
        await Queue.forget(id),
        await Queue.failed(),
      ]).toEqual([false, true, false, []])
    })
  })

  it('runs as many at once as its concurrency, and no more', async () => {
    const release = gate()
    let started = 0
    const held = job('held', () => ++started && release.opened)
    await working([held], { concurrency: 3 }, async () => {
      await Promise.all(range(8, () => Queue.dispatch(held, undefined)))
      await eventually(() => started).toBe(3)
      await sleep(200)
      expect(started).toBe(3)
      release.open()
      await emptied()
      expect(started).toBe(8)
    })
  })

  it('gives each job to one of several workers', async () => {
    const seen = []
    const note = job('note', (n) => seen.push(n))
    const start = await queueOf([note])
    const apps = await Promise.all(range(3, start))
    await apps[0].run(async () => {
      await DB.transaction(() => Promise.all(range(60, (n) => Queue.dispatch(note, n))))
      await Promise.all(apps.map((app) => app.work()))
      await emptied()
    })
    expect([seen.sort((a, b) => a - b), apps.flatMap((app) => app.logs)]).toEqual([range(60), []])
  })

  it('starts a job that is dispatched in a transaction after the commit, and never after a rollback', async () => {
    const seen = []
    const note = job('note', (name) => seen.push([name, DB.inTransaction]))
    await working([note], {}, async () => {
      const undone = (name) =>
        DB.transaction(() => Queue.dispatch(note, name).then(() => Promise.reject(new Error('undo'))))
      await expect(undone('rolled back')).rejects.toThrow('undo')
      await DB.transaction(async () => {
        await Queue.dispatch(note, 'committed')
        await expect(undone('in a savepoint')).rejects.toThrow('undo')
        await sleep(700)
        expect(seen).toEqual([])
      })
      await emptied()
      expect(seen).toEqual([['committed', false]])
    })
  })

  it('renews the lease of a job that outlasts it, so that no second worker takes it', async () => {
    let runs = 0
    const long = job('long', () => ++runs && sleep(5000))
    const apps = await Promise.all(range(2, await queueOf([long], { leaseSeconds: 2 })))
    await Promise.all(apps.map((app) => app.work()))
    await apps[0].run(() => Queue.dispatch(long, undefined).then(emptied))
    expect(runs).toBe(1)
  })

  it('finishes the running job when it closes, and takes no other', async () => {
    const [started, release, seen] = [gate(), gate(), []]
    const held = job('held', async (n) => {
      started.open()
      await release.opened
      await DB.schema.tables()
      seen.push(n)
    })
    const [worker, other] = await Promise.all(range(2, await queueOf([held], { concurrency: 1 })))
    for (const n of [1, 2]) await other.run(() => Queue.dispatch(held, n))
    await worker.work()
    await started.opened
    const closing = worker.close()
    expect(await Promise.race([closing, sleep(200, 'waiting')])).toBe('waiting')
    release.open()
    await closing
    expect([seen, await other.run(() => Queue.size()), worker.logs]).toEqual([[1], 1, []])
  })

  it('leaves a job that outlasts the grace period to another worker', async () => {
    let runs = 0
    const stuck = job('stuck', () => (++runs === 1 ? gate().opened : undefined), { attempts: 1 })
    const [first, second] = await Promise.all(range(2, await queueOf([stuck], { graceSeconds: 0.1, leaseSeconds: 1 })))
    await first.work()
    await first.run(() => Queue.dispatch(stuck, undefined))
    await eventually(() => runs).toBe(1)
    await first.close()
    await second.work()
    await second.run(emptied)
    expect([runs, await second.run(() => Queue.failed())]).toEqual([2, []])
  })

  it('keeps a job that its worker does not know as failed', async () => {
    const newer = job('newer', () => {}, { attempts: 1 })
    const start = await queueOf([job('older', () => {})])
    await (await start()).work()
    await (await start()).run(async () => {
      expect(await codeOf(Queue.dispatch(newer, undefined))).toBe('E_UNKNOWN_JOB')
      await Queue.register(newer).dispatch(newer, undefined)
      expect((await failures(1))[0].error).toContain('knows no job "newer"')
    })
  })

  it('runs queued commands and listeners in a worker', async () => {
    class Publish extends Command {
      at = new Date(5)
    }
    class Published {
      id = 7
    }
    const seen = []
    const provider = {
      boot() {
        Bus.handle(Publish, (command) => seen.push(command), { queue: 'publish' })
        Events.on(Published, (event) => seen.push(event), { queue: { name: 'published', attempts: 1 } })
      },
    }
    const start = await queueOf([], { concurrency: 1 }, { providers: [provider] })
    await (await start()).run(async () => {
      await DB.transaction(async () => {
        await Bus.enqueue(new Publish())
        await Events.emit(new Published())
      })
      expect([seen, await codeOf(Bus.enqueue(new (class Other extends Command {})()))]).toEqual([
        [],
        'E_MISSING_HANDLER',
      ])
      await (await start()).work()
      await emptied()
    })
    expect(seen).toStrictEqual([new Publish(), new Published()])
  })
}

eachEngine('the queue', (engine) => behavesAsAQueue(async () => ({ database: await engine.another() })))

describe.skipIf(!redisUrl)('the queue on Redis', () => {
  behavesAsAQueue(() => ({
    database: 'sqlite::memory:',
    redis: redisUrl,
    queue: { store: 'redis', name: scratchRedis().name },
  }))

  it('refuses a job while Redis is away, recovers, and can close while it is away', async () => {
    const { name } = scratchRedis()
    const [proxy, seen] = [await startProxy(redisUrl), []]
    const note = job('note', (n) => seen.push(n))
    const app = await boot({ redis: proxy.url, queue: { store: 'redis', name, jobs: [note], graceSeconds: 0.2 } })
    await app.work()
    await app.run(async () => {
      await Queue.size()
      proxy.setDown(true)
      await expect(Queue.dispatch(note, 1)).rejects.toThrow('Cannot reach Redis')
      proxy.setDown(false)
      await eventually(() => Queue.size()).toBe(0)
      await Queue.dispatch(note, 2)
      await eventually(() => seen).toContain(2)
    })
    proxy.setDown(true)
    expect(await Promise.race([app.close(), sleep(20_000, 'stuck', { ref: false })])).toBeUndefined()
  })
})

describe('jobs', () => {
  it('are refused with settings that make no sense, or a name that is taken', async () => {
    const none = () => {}
    for (const given of [
      ['', none],
      ['a'],
      ['a', none, { attempts: 0 }],
      ['a', none, { attempts: 1.5 }],
      ['a', none, { timeoutSeconds: 0 }],
      ['a', none, { backoffSeconds: 1 / 0 }],
    ])
      expect(await codeOf(() => job(...given))).toBe('E_INVALID_JOB')
    expect(await codeOf(boot({ queue: { jobs: [job('a', none), job('a', none)] } }))).toBe('E_INVALID_JOB')
    expect(await codeOf(boot({ queue: { concurrency: 0 } }))).toBe('E_INVALID_CONFIG')
  })

  it('are noted by a fake, and run when it is drained', () =>
    within({}, async () => {
      const [queue, seen] = [fakeQueue(), []]
      const countDown = job('count-down', (n) => seen.push(n) && n > 1 && Queue.dispatch(countDown, n - 1))
      await swap(Queue, queue, async () => {
        await Queue.dispatch(countDown, 2, { delaySeconds: 60 })
        expect([queue.dispatched, seen]).toEqual([[{ name: 'count-down', payload: 2, delaySeconds: 60 }], []])
        await queue.drain()
      })
      expect(seen).toEqual([2, 1])
    }))
})
