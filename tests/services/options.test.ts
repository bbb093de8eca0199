import { DB, Options, option, ValidationError } from 'corvel'
import { fakeOptions, queriesOf, rolledBack, swap, withClock } from 'corvel/testing'
import { describe, expect, it } from 'vitest'
import { z } from 'zod'
import { range } from '../database/people.js'
import { codeOf, eachEngine, failureOf } from '../support/engines.js'
import { boot, VALUES, within } from './helpers.js'

const title = option('site.title', z.string().trim().min(1), 'My site')

function behavesAsOptions(run) {
  it('adds, updates and deletes', () =>
    run({}, async () => {
      expect([await Options.has('a'), await Options.get('a'), await Options.get('a', 5)]).toEqual([false, undefined, 5])
      expect([await Options.add('a', 1), await Options.add('a', 2), await Options.get('a')]).toEqual([true, false, 1])
      await Options.update('a', false)
      await Options.update('b', null)
      expect([await Options.get('a', 5), await Options.get('b', 5), await Options.has('a')]).toEqual([
        false,
        null,
        true,
      ])
      expect(await Options.all()).toMatchObject({ a: false, b: null })
      expect([await Options.delete('a'), await Options.delete('a'), await Options.has('a')]).toEqual([
        true,
        false,
        false,
      ])
    }))

  it('gives each value back as the type that went in', () =>
    run({}, async () => {
      for (const value of VALUES) {
        await Options.update('typed', value)
        expect(await Options.get('typed')).toStrictEqual(value)
      }
    }))

  it('tells names apart by case, accent and trailing space', () =>
    run({}, async () => {
      const names = ['name', 'Name', 'name ', 'namé', '__proto__', '😀'.repeat(255)]
      for (const name of names) expect(await Options.add(name, name)).toBe(true)
      expect(Object.entries(await Options.all())).toEqual(expect.arrayContaining(names.map((name) => [name, name])))
    }))

  it('refuses what it could not give back, and names that are none', () =>
    run({}, async () => {
      const circle = {}
      circle.self = circle
      for (const value of [new Map(), () => {}, circle, new Date(Number.NaN)])
        expect(await codeOf(Options.update('bad', value))).toBe('E_INVALID_VALUE')
      expect(await codeOf(Options.add('bad', undefined))).toBe('E_UNDEFINED_VALUE')
      for (const name of ['', 'x'.repeat(256), undefined, 7])
        expect(await codeOf(Options.get(name))).toBe('E_INVALID_OPTION')
      expect(await Options.has('bad')).toBe(false)
    }))

  it('holds a declared option to its schema and default, by name too', () =>
    run({ declared: [title] }, async () => {
      expect([await Options.get(title), await Options.get('site.title'), await Options.has(title)]).toEqual([
        'My site',
        'My site',
        false,
      ])
      expect(await Options.all()).toMatchObject({ 'site.title': 'My site' })
      const error = await failureOf(Options.update('site.title', 7))
      expect([error instanceof ValidationError, Object.keys(error.errors)]).toEqual([true, ['site.title']])
      await Options.update(title, ' Ours ')
      expect(await Options.get(title)).toBe('Ours')
    }))
}

describe('fake options', () =>
  behavesAsOptions((config, work) => within({}, () => swap(Options, fakeOptions(config), work))))

eachEngine('options', (engine) => {
  behavesAsOptions((options, work) => within({ database: engine.db, options }, work))

  it('lets exactly one of many racing callers add, while the table is still to be made', async () => {
    const database = await engine.another()
    const apps = await Promise.all(range(3, () => boot({ database })))
    const won = await Promise.all(range(30, (n) => apps[n % 3].run(() => Options.add('race', n))))
    expect(won.filter(Boolean)).toHaveLength(1)
    expect(await apps[0].run(() => Options.get('race'))).toBe(won.indexOf(true) + 1)
  })

  it("keeps a read for cacheSeconds, and then sees another app's change", async () => {
    const [one, two] = await Promise.all(range(2, () => boot({ database: engine.url, options: { cacheSeconds: 5 } })))
    await withClock('2026-03-01', async (clock) => {
      await one.run(() => Options.update('shared', { n: 1 }))
      ;(await two.run(() => Options.get('shared'))).n = 'changed by the caller'
      await one.run(() => Options.update('shared', { n: 2 }))
      expect(await queriesOf(two, async () => expect(await Options.get('shared')).toEqual({ n: 1 }))).toEqual([])
      clock.advance(5000)
      expect(await two.run(() => Options.get('shared'))).toEqual({ n: 2 })
    })
  })

  it('forgets a change that is rolled back, even as its first use', async () =>
    within({ database: await engine.another() }, async () => {
      const undone = DB.transaction(async () => {
        await DB.schema.tables()
        await Options.update('tentative', 1)
        expect(await Options.get('tentative')).toBe(1)
        throw new Error('undo')
      })
      await expect(undone).rejects.toThrow('undo')
      expect(await Options.has('tentative')).toBe(false)
      await DB.transaction(() => Options.update('tentative', 2))
      expect(await Options.get('tentative')).toBe(2)
    }))

  it('leaves nothing behind a rolled-back test', async () => {
    const app = await boot({ database: engine.db })
    await rolledBack(app, async () => {
      await Options.update('in a test', 1)
      expect(await Options.get('in a test')).toBe(1)
    })
    expect(await app.run(() => Options.has('in a test'))).toBe(false)
  })
})
