import { setTimeout as sleep } from 'node:timers/promises'
import { DeadlockError, sql } from 'corvel/database'
import { beforeEach, describe, expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf, gate } from '../support/engines.js'
import { createPeople, range } from './people.js'

eachEngine('transactions', (engine) => {
  const teams = () => engine.db.table('teams')
  const add = (name) => teams().insert({ name })
  const added = () => teams().where('id', '>', 3).orderBy('name').pluck('name')
  const transaction = (work, options) => engine.db.transaction(work, options)
  const failing = (work) =>
    failureOf(
      transaction(async () => {
        await work()
        throw new Error('undo')
      }),
    )
  beforeEach(() => createPeople(engine.db))

  it('commit on return, and roll back on a throw', async () => {
    expect(await transaction(() => add('kept').then(() => 'result'))).toBe('result')
    expect((await failing(() => Promise.all([add('a'), add('b')]))).message).toBe('undo')
    expect(await added()).toEqual(['kept'])
  })

  it('nest as savepoints, side by side too', async () => {
    await transaction(async () => {
      await Promise.all([
        failing(() => add('undone')),
        transaction(() => add('inner')),
        failureOf(transaction(() => add('red'))),
      ])
      await add('outer')
    })
    expect(await added()).toEqual(['inner', 'outer'])
  })

  it('keep an outsider from joining or seeing them', async () => {
    const [written, finish] = [gate(), gate()]
    const inside = failing(async () => {
      await add('undone')
      written.open()
      await finish.opened
    })
    await written.opened
    const outside = [added(), add('outside')]
    await sleep(30)
    finish.open()
    await Promise.all([inside, ...outside])
    expect(await outside[0]).not.toContain('undone')
    expect(await added()).toEqual(['outside'])
  })

  it('lose no update when many run at once', async () => {
    const user = engine.db.table('users').where('id', 2)
    await Promise.all(
      range(20, () => transaction(async () => user.update({ age: (await user.forUpdate().value('age')) + 1 }))),
    )
    expect(await user.value('age')).toBe(45)
  })

  it('make a query wait only so long for a connection', async () => {
    const db = engine.open({ pool: { max: 1, timeoutMs: 500 } })
    const held = await db.begin()
    expect(await failureOf(db.table('teams').count())).toMatchObject({ code: 'E_POOL_TIMEOUT', status: 503 })
    await held.rollback()
    expect(await db.table('teams').count()).toBe(3)
  })

  it('refuse a query that outlives them', async () => {
    const ended = gate()
    const { late } = await transaction(() => ({ late: failureOf(ended.opened.then(() => add('late'))) }))
    ended.open()
    expect((await late).code).toBe('E_TRANSACTION_ENDED')
    expect(await added()).toEqual([])
  })

  it('run afterCommit only after the outermost commit', async () => {
    const calls = []
    const note = (name) => engine.db.afterCommit(async () => calls.push([name, await added()]))
    await failing(() => note('rolled back'))
    await transaction(async () => {
      await transaction(() => note('inner'))
      await failing(() => note('inner, rolled back'))
      await add('a')
      expect(calls).toEqual([])
    })
    await note('none')
    expect(calls).toEqual([
      ['inner', ['a']],
      ['none', ['a']],
    ])
  })

  it('can be ended by hand', async () => {
    const undone = await engine.db.begin()
    await undone.table('teams').insert({ name: 'undone' })
    await undone.rollback()
    const kept = await engine.db.begin()
    await kept.run(() => add('kept'))
    await kept.commit()
    await kept.rollback()
    expect(await added()).toEqual(['kept'])
    expect([await codeOf(kept.table('teams').count()), await codeOf(undone.commit())]).toEqual([
      'E_TRANSACTION_ENDED',
      'E_TRANSACTION_ENDED',
    ])
  })

  it('never report a commit that did not happen', async () => {
    const swallowing = transaction(async () => {
      await add('a')
      await add('red').catch(() => {})
    })
    if (engine.name === 'postgres') expect(await codeOf(swallowing)).toBe('E_TRANSACTION_ABORTED')
    else await swallowing
    expect(await added()).toEqual(engine.name === 'postgres' ? [] : ['a'])
  })

  it('refuse an unknown isolation level', async () => {
    expect(await codeOf(transaction(() => {}, { isolation: 'serializable; drop table users' }))).toBe(
      'E_INVALID_ISOLATION',
    )
  })

  it.runIf(engine.name === 'sqlite')('wait for another process only so long', async () => {
    const held = await engine.db.begin()
    expect(await codeOf(engine.open({ busyTimeoutMs: 50 }).table('teams').insert({ name: 'a' }))).toBe('E_LOCK_TIMEOUT')
    const patient = engine.open().table('teams').insert({ name: 'b' })
    await sleep(60)
    await held.commit()
    await patient
    expect(await added()).toEqual(['b'])
  })

  // SQLite cannot deadlock, but it can lose a whole transaction from inside a savepoint.
  it.runIf(engine.name === 'sqlite')('are dead as a whole once the engine has dropped them', async () => {
    const error = await failureOf(
      transaction(async () => {
        await add('a')
        await transaction(() => engine.db.execute(sql`insert or rollback into teams (name) values ('red')`)).catch(
          () => {},
        )
        await add('b')
      }),
    )
    expect([error.code, await added()]).toEqual(['E_UNIQUE_VIOLATION', []])
  })

  describe.runIf(engine.name !== 'sqlite')('side by side', () => {
    it.each([
      ['read committed', 4],
      ['repeatable read', 3],
    ])('at %s, count %i after an outside insert', async (isolation, count) => {
      const reader = await engine.db.begin({ isolation })
      await reader.table('teams').count()
      await add('a')
      expect(await reader.table('teams').count()).toBe(count)
      await reader.commit()
    })

    it('skip locked rows, or refuse to wait for them', async () => {
      const holder = await engine.db.begin()
      await holder.table('teams').forUpdate().find(1)
      expect(await transaction(() => teams().orderBy('id').forUpdate({ skipLocked: true }).value('id'))).toBe(2)
      expect(await codeOf(transaction(() => teams().forShare({ noWait: true }).find(1)))).toBe('E_LOCK_TIMEOUT')
      await holder.rollback()
    })

    /** Two transactions lock two rows in opposite orders, the second lock in a nested level whose error is swallowed. */
    function deadlock(options) {
      const gates = [gate(), gate()]
      const runs = { outer: 0, inner: 0 }
      const bump = (id) => engine.db.table('users').where('id', id).increment('age')
      const side = (index) =>
        transaction(async () => {
          runs.outer++
          await bump(index + 1)
          gates[index].open()
          await gates[1 - index].opened
          await transaction(() => ++runs.inner && bump(2 - index), { retries: 5 }).catch(() => {})
          await add(`side ${index}`)
        }, options)
      return Promise.allSettled([side(0), side(1)]).then((results) => ({ results, runs }))
    }

    it('keep the first error of a deadlock, and lose the whole transaction', async () => {
      const { results, runs } = await deadlock()
      expect(results.filter(({ reason }) => reason instanceof DeadlockError)).toHaveLength(1)
      expect([runs, (await added()).length, await engine.db.table('users').sum('age')]).toEqual([
        { outer: 2, inner: 2 },
        1,
        104,
      ])
    })

    it('retry a deadlock from the outermost level only', async () => {
      const { runs } = await deadlock({ retries: 3 })
      expect([runs.inner, await added(), await engine.db.table('users').sum('age')]).toEqual([
        runs.outer,
        ['side 0', 'side 1'],
        106,
      ])
    })
  })
})
