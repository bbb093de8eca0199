import {
  CheckViolationError,
  column,
  ForeignKeyViolationError,
  NotNullViolationError,
  sql,
  UniqueViolationError,
} from 'corvel/database'
import { beforeEach, describe, expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf } from '../support/engines.js'
import { createPeople, idsOf, range } from './people.js'

eachEngine('writing', (engine) => {
  const users = () => engine.db.table('users')
  beforeEach(() => createPeople(engine.db))

  it('gives the new ids, and lets each row leave out its own columns', async () => {
    expect(await users().insert({ name: 'e', id: null })).toBe(5)
    expect(
      await users().insert([{ name: 'f' }, { name: 'g', status: 'banned' }, { status: undefined, name: 'h' }]),
    ).toEqual([6, 7, 8])
    expect(await users().insert([])).toEqual([])
    expect(await users().where('id', '>', 5).orderBy('id').pluck('status')).toEqual(['active', 'banned', 'active'])
  })

  it('gives a composite key as a list', async () => {
    await engine.db.schema.create('pairs', { a: column.integer().primary(), b: column.string().primary() })
    const key = await engine.db.table('pairs').insert({ a: 1, b: 'x' })
    expect([key, await engine.db.table('pairs').find(key)]).toEqual([[1, 'x'], { a: 1, b: 'x' }])
  })

  it('inserts more values than the engine can bind, all or nothing', async () => {
    const rows = range(25_000, (number) => ({ name: `n${number}`, age: number, status: 'active' }))
    expect(await failureOf(users().insert([...rows, { name: 'ada' }]))).toBeInstanceOf(UniqueViolationError)
    expect(await users().count()).toBe(4)
    const ids = await users().insert(rows)
    expect([new Set(ids).size, await users().where('id', ids[20_000]).value('age')]).toEqual([25_000, 20_001])
  })

  it('ignores only clashes in insertOrIgnore', async () => {
    expect(await users().insertOrIgnore([{ name: 'ada' }, { name: 'new' }])).toBe(1)
    expect(await failureOf(users().insertOrIgnore({ name: 'x', team_id: 99 }))).toBeInstanceOf(ForeignKeyViolationError)
    expect(await failureOf(users().insertOrIgnore({ name: null }))).toBeInstanceOf(NotNullViolationError)
  })

  it('upserts', async () => {
    await users().upsert(
      [
        { name: 'ada', age: 1, status: 'banned' },
        { name: 'new', age: 2, status: 'banned' },
        { name: 'ada', age: 3, status: 'banned' },
      ],
      'name',
      ['age'],
    )
    expect(await users().whereIn('name', ['ada', 'new']).orderBy('name').select('age', 'status').get()).toEqual([
      { age: 3, status: 'active' },
      { age: 2, status: 'banned' },
    ])
  })

  it('refuses an upsert with no unique index to match, or that clashes in another', async () => {
    expect(await codeOf(users().upsert({ name: 'z', age: 36 }, 'age'))).toBe('E_NO_UNIQUE_INDEX')
    expect(await failureOf(users().upsert({ id: 50, name: 'ada', age: 1 }, 'id'))).toBeInstanceOf(UniqueViolationError)
    expect([await users().count(), await users().where('id', 1).value('age')]).toEqual([4, 36])
  })

  it('inserts once when updateOrInsert races', async () => {
    const outcomes = await Promise.all(range(8, (age) => users().updateOrInsert({ name: 'raced' }, { age })))
    expect([
      outcomes.filter((outcome) => outcome === 'inserted').length,
      await users().where('name', 'raced').count(),
    ]).toEqual([1, 1])
  })

  it('says how many rows an update matched, changed or not', async () => {
    expect(
      await users()
        .where('team_id', 1)
        .update({ status: 'active', age: sql`age + ${0}` }),
    ).toBe(2)
    expect(await users().where('id', 99).update({ age: 1 })).toBe(0)
    expect(await engine.db.execute(sql`update users set age = age where id < ${3}`)).toBe(2)
  })

  it('increments exactly, under a race too', async () => {
    await Promise.all(range(10, () => users().where('id', 2).increment('balance', '0.10')))
    await users().where('id', 2).decrement('age', 5, { status: 'active' })
    expect(await users().find(2)).toMatchObject({ balance: '1.20', age: 20, status: 'active' })
    await users().where('id', 1).decrement('balance', '10.00')
    expect([await idsOf(users().where('balance', '1.20')), await idsOf(users().where('balance', '0.10'))]).toEqual([
      [2],
      [1],
    ])
  })

  it('computes every value of an update from the old row', async () => {
    await users()
      .where('id', 3)
      .update({ age: sql.column('team_id'), team_id: sql.column('age') })
    expect(await users().find(3)).toMatchObject({ age: 2, team_id: null })
  })

  it('stores the id that it is given, and gives it back as a number', async () => {
    expect([await users().insert({ id: 0, name: 'zero' }), await users().insert({ id: '50', name: 'text' })]).toEqual([
      0, 50,
    ])
    expect(await users().find(0)).toMatchObject({ name: 'zero' })
  })

  it('refuses an upsert that has conditions, or names a column that is not there', async () => {
    const row = { id: null, name: 'ada', age: 1 }
    expect([
      await codeOf(users().where('team_id', 2).upsert(row, 'name')),
      await codeOf(users().upsert(row, 'name', ['aeg'])),
    ]).toEqual(['E_INVALID_QUERY', 'E_INVALID_QUERY'])
    await users().upsert(row, 'name')
    expect(await users().find(1)).toMatchObject({ age: 1 })
  })

  it('changes rows through a join, an alias or a limit', async () => {
    expect(
      await engine.db
        .table('users as u')
        .join('teams as t', 't.id', 'u.team_id')
        .where('t.name', 'red')
        .update({ age: 0 }),
    ).toBe(2)
    expect(await users().where('age', 0).orderBy('id', 'desc').limit(1).delete()).toBe(1)
    expect(await idsOf(users())).toEqual([1, 3, 4])
  })

  it('changes every row only when asked to', async () => {
    for (const write of [
      () => users().delete(),
      () => users().update({ age: 1 }),
      () => users().where({}).delete(),
      () => users().increment('age'),
    ]) {
      expect(await codeOf(write)).toBe('E_NO_CONDITION')
    }
    expect(await users().everyRow().delete()).toBe(4)
  })

  it.each([[{ balance: '1.005' }], [{ age: 1.5 }], [{ age: { a: 1 } }], [{ age: Number.NaN }]])(
    'refuses to round or mangle %j',
    async (values) => {
      expect(await failureOf(users().insert({ name: 'x', ...values }))).toMatchObject({
        code: 'E_INVALID_VALUE',
        column: Object.keys(values)[0],
      })
    },
  )

  describe('errors', () => {
    it('are typed alike, and name the table and the column', async () => {
      const clash = await failureOf(users().insert({ name: 'ada' }))
      expect(clash).toBeInstanceOf(UniqueViolationError)
      expect(clash).toMatchObject({ code: 'E_UNIQUE_VIOLATION', table: 'users', column: 'name' })
      for (const values of [{ name: null }, { age: 1 }])
        expect(await failureOf(users().insert(values))).toMatchObject({
          code: 'E_NOT_NULL_VIOLATION',
          table: 'users',
          column: 'name',
        })
      expect(await failureOf(users().insert({ name: 'x', team_id: 9 }))).toMatchObject({
        code: 'E_FOREIGN_KEY_VIOLATION',
        ...(engine.name !== 'sqlite' && { table: 'users', column: 'team_id' }),
      })
      expect(await failureOf(engine.db.table('teams').where('id', 1).delete())).toBeInstanceOf(ForeignKeyViolationError)
      expect(await failureOf(users().insert({ name: 'x', status: 'ACTIVE' }))).toBeInstanceOf(CheckViolationError)
    })
  })
})
