import { setTimeout as sleep } from 'node:timers/promises'
import { Schedule, task } from 'corvel'
import { fakeSchedule, swap } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, gate } from '../support/engines.js'
import { redisUrl } from '../support/environment.js'
import { scratchRedis } from '../support/redis.js'
import { boot, eventually, within } from './helpers.js'

const none = () => {}

function runsOnce(placeOf) {
  it('runs a task once for each moment, however many apps are up', async () => {
    const [place, ran] = [await placeOf(), []]
    const apps = await Promise.all(
      range(3, () => {
        let due
        const tick = task('tick', '* * * * * *', () => ran.push(due.getTime()))
        const next = (after) => {
          due = tick.next(after)
          return due
        }
        return boot({ ...place, schedule: [{ ...tick, next }] })
      }),
    )
    await Promise.all(apps.map((app) => app.work()))
    await eventually(() => ran.length).toBeGreaterThanOrEqual(3)
    await Promise.all(apps.map((app) => app.close()))
    expect([ran, apps.flatMap((app) => app.logs)]).toEqual([[...new Set(ran)], []])
  })
}

eachEngine('the schedule', (engine) => runsOnce(() => ({ database: engine.url })))
describe.skipIf(!redisUrl)('the schedule on Redis', () => runsOnce(() => ({ redis: scratchRedis().url })))

describe('a task', () => {
  it("is due by its time zone's clock, across a change to summer time", () => {
    const { next } = task('digest', '0 8 * * *', none, { timeZone: 'Europe/Paris' })
    expect([next(new Date('2026-03-28T00:00Z')), next(new Date('2026-03-28T07:00Z'))]).toEqual([
      new Date('2026-03-28T07:00Z'),
      new Date('2026-03-29T06:00Z'),
    ])
    expect(task('digest', '0 8 * * *', none).next(new Date('2026-07-01T00:00Z'))).toEqual(new Date('2026-07-01T08:00Z'))
  })

  it('is due once on the nights when its hour is skipped or repeated', () => {
    const { next } = task('nightly', '30 2 * * *', none, { timeZone: 'Europe/Paris' })
    const days = (from) =>
      [next(new Date(from)), next(next(new Date(from)))].map((due) => due.toISOString().slice(0, 10))
    expect([days('2026-03-28T12:00Z'), days('2026-10-24T12:00Z')]).toEqual([
      ['2026-03-29', '2026-03-30'],
      ['2026-10-25', '2026-10-26'],
    ])
  })

  it('is refused with a bad pattern, time zone or function, or a name that is taken', async () => {
    for (const given of [['often', none], ['* * * * *', none, { timeZone: 'Nowhere/Town' }], ['* * * * *']])
      expect(await codeOf(() => task('a', ...given))).toBe('E_INVALID_TASK')
    expect(await codeOf(boot({ schedule: range(2, () => task('a', '* * * * *', none)) }))).toBe('E_INVALID_TASK')
  })

  it('is logged when it fails, runs again, and is waited for when the app closes', async () => {
    const [started, release] = [gate(), gate()]
    let runs = 0
    const run = () => (++runs === 1 ? Promise.reject(new Error('no')) : [started.open(), release.opened][1])
    const app = await boot({ schedule: [task('tick', '* * * * * *', run)] })
    await app.work()
    await started.opened
    const closing = app.close()
    expect(await Promise.race([closing, sleep(100, 'waiting')])).toBe('waiting')
    release.open()
    await closing
    expect([runs, app.logs]).toMatchObject([2, [{ message: 'no', task: 'tick' }]])
  })

  it('can be run by name, or noted by a fake', async () => {
    let runs = 0
    await within({ schedule: [task('yearly', '@yearly', () => runs++)] }, async () => {
      const fake = fakeSchedule()
      await swap(Schedule, fake, () => Schedule.add(task('other', '@daily', none)).run('yearly'))
      expect([runs, fake.added, fake.ran]).toEqual([0, ['other'], ['yearly']])
      await Schedule.run('yearly')
      expect([runs, await codeOf(Schedule.run('other'))]).toEqual([1, 'E_INVALID_TASK'])
    })
  })
})
