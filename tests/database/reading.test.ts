import { macro, RowNotFoundError, sql } from 'corvel/database'
import { beforeAll, describe, expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf, statementsOf } from '../support/engines.js'
import { createPeople, idsOf, PEOPLE, range } from './people.js'

macro('olderThan', (query, age) => query.where('age', '>', age))

eachEngine('reading', (engine) => {
  const table = (name) => engine.db.table(name)
  const users = () => table('users')
  beforeAll(() => createPeople(engine.db))

  it('gives rows, one row, one value and one column', async () => {
    expect(await users().orderBy('id').get()).toEqual(PEOPLE.map((person, index) => ({ id: index + 1, ...person })))
    expect(await users().select('name as who').find(2)).toEqual({ who: 'bo' })
    expect(await users().where('age', '>', 99).first()).toBeNull()
    expect(await failureOf(users().where('age', '>', 99).firstOrFail())).toBeInstanceOf(RowNotFoundError)
    expect(await users().where('id', 1).value('balance')).toBe('10.10')
    expect(await users().distinct().orderBy('status').pluck('status')).toEqual(['active', 'banned'])
    expect([await users().exists(), await users().where('id', 9).exists()]).toEqual([true, false])
    expect(await idsOf(users().offset(1).limit(2))).toEqual([2, 3])
    expect(await idsOf(users().offset(3))).toEqual([4])
  })

  it('finds nothing for a key that no row can have', async () => {
    for (const key of ['1abc', '', 1.5, 2 ** 40, 10n ** 19n, Number.NaN]) expect(await users().find(key)).toBeNull()
    expect(await users().find('1')).toMatchObject({ id: 1 })
  })

  it("sums up in the column's own type", async () => {
    const none = users().where('id', 0)
    expect(
      await Promise.all([
        users().count(),
        users().sum('age'),
        users().sum('balance'),
        users().avg('age'),
        users().min('name'),
        users().max('balance'),
      ]),
    ).toEqual([4, 102, '15.30', 34, 'ada', '10.10'])
    expect(
      await Promise.all([none.count(), none.sum('age'), none.sum('balance'), none.avg('age'), none.max('age')]),
    ).toEqual([0, 0, '0.00', null, null])
    expect(await users().orderBy('id').limit(2).sum('age')).toBe(61)
  })

  it('never changes a query', async () => {
    const base = users().where('team_id', 1)
    base.where('id', 1).orderBy('id').limit(1)
    expect(await base.count()).toBe(2)
  })

  describe('conditions', () => {
    const red = () => table('teams').where('name', 'red')
    it.each([
      [(q) => q.where('age', '>=', 36), [1, 4]],
      [(q) => q.where('age', '>', 35.5), [1, 4]],
      [(q) => q.where('age', null), [3]],
      [(q) => q.where('age', '!=', null), [1, 2, 4]],
      [(q) => q.where({ team_id: 1, status: 'active' }), [1]],
      [(q) => q.where('name', 'cy').orWhere((or) => or.where('age', '>', 30).whereNull('team_id')), [3, 4]],
      [(q) => q.whereNot((not) => not.where('id', 1).orWhere('id', 2)), [3, 4]],
      [(q) => q.where('id', 1).orWhereNot('status', 'active'), [1, 2]],
      [(q) => q.where('name', 0), []],
      [(q) => q.whereIn('id', []), []],
      [(q) => q.whereNotIn('age', []), [1, 2, 3, 4]],
      [(q) => q.whereIn('age', [25, null]), [2, 3]],
      [(q) => q.whereNotIn('id', new Set([1, 2])).orWhereIn('id', [1]), [1, 3, 4]],
      [(q) => q.whereIn('team_id', red().select('id')), [1, 2]],
      [(q) => q.where('team_id', red().select('id')), [1, 2]],
      [(q) => q.whereBetween('age', [25, 36]), [1, 2]],
      [(q) => q.whereNotBetween('age', [25, 36]).orWhereNull('age'), [3, 4]],
      [(q) => q.whereColumn('id', '>', 'team_id'), [2, 3]],
      [(q) => q.whereExists(red().whereColumn('teams.id', 'users.team_id')), [1, 2]],
      [(q) => q.whereNotExists(red().whereColumn('teams.id', 'users.team_id')), [3, 4]],
      [(q) => q.whereLike('name', 'A_a'), [1]],
      [(q) => q.whereNotLike('name', '__'), [1, 4]],
      [(q) => q.whereContains('name', '%'), [4]],
      [(q) => q.whereContains('name', 'I_'), [4]],
      [(q) => q.whereContains('name', '\\').orWhereContains('name', 'a_a'), []],
      [(q) => q.where('settings->theme', 'dark'), [1]],
      [(q) => q.where('settings->size', '>', 10), [1]],
      [(q) => q.where('settings->size', '12'), [3]],
      [(q) => q.where('settings->on', false), [2]],
      [(q) => q.whereIn('settings->size', [9, '12']), [2, 3]],
      [(q) => q.whereIn('id', q.select('id').orderBy('id', 'desc').limit(1)), [4]],
      [(q) => q.where('settings->tags->0', 'x'), [1]],
      [(q) => q.whereNull('settings->theme'), [3, 4]],
      [(q) => q.where(`settings->'"\\?`, 'x'), []],
      [(q) => q.where(sql`age = ${25} or age = ${41}`).where('team_id', 1), [2]],
      [(q) => q.when(1, (each, id) => each.where('id', id)).when(undefined, (each) => each.where('id', 0)), [1]],
      [
        (q) =>
          q
            .restrict((each) => each.where('team_id', 1))
            .where('id', 1)
            .orWhere('id', 3),
        [1],
      ],
      [(q) => q.olderThan(40), [4]],
      [(q) => q.where('name', "x' or '1'='1"), []],
    ])('%s', async (build, ids) => {
      expect(await idsOf(build(users()))).toEqual(ids)
    })

    it('take more values than the engine can bind', async () => {
      expect(
        await idsOf(
          users().whereIn(
            'id',
            range(70_000, (number) => number + 2),
          ),
        ),
      ).toEqual([3, 4])
      expect(
        await idsOf(users().whereNotIn('name', [...range(70_000, (number) => `'\\"é${number}`), 'bo', 'di_100%'])),
      ).toEqual([1, 3])
    })

    it('throw on undefined before any SQL is sent, and name the column', async () => {
      const builds = [
        (q) => q.where('age', undefined),
        (q) => q.where({ age: undefined }),
        (q) => q.where('age', '>', undefined),
        (q) => q.whereIn('age', [1, undefined]),
        (q) => q.whereBetween('age', [1, undefined]),
      ]
      const sent = await statementsOf(engine.db, async () => {
        for (const build of builds)
          expect(await failureOf(() => build(users()).get())).toMatchObject({
            code: 'E_UNDEFINED_VALUE',
            message: expect.stringContaining("'age'"),
          })
      })
      expect(sent).toEqual([])
    })

    it.each([
      [(q) => q.where('id', { $gt: 0 }), 'E_INVALID_VALUE'],
      [(q) => q.where('id', [1, 2]), 'E_INVALID_VALUE'],
      [(q) => q.whereIn('id', [[1]]), 'E_INVALID_VALUE'],
      [(q) => q.where('id', '= 1 or 1 =', 1), 'E_INVALID_QUERY'],
      [(q) => q.orderBy('id', 'desc; drop table users'), 'E_INVALID_QUERY'],
      [(q) => q.limit('1; --'), 'E_INVALID_QUERY'],
      [(q) => q.where((group) => void group.where('id', 1)), 'E_QUERY_NOT_RETURNED'],
      [(q) => q.where('id" = 1 or "1`', 1), 'E_QUERY'],
    ])('refuse %s', async (build, code) => {
      expect(await codeOf(() => build(users()).get())).toBe(code)
    })
  })

  describe('shapes', () => {
    it('joins', async () => {
      const pairs = async (query) =>
        (await query.select('u.name', 't.name as team').get()).map(({ name, team }) => `${name}:${team}`).sort()
      const from = table('users as u')
      expect(await pairs(from.join('teams as t', 't.id', '=', 'u.team_id'))).toEqual(['ada:red', 'bo:red', 'cy:blue'])
      expect(
        await pairs(from.leftJoin('teams as t', (join) => join.on('t.id', 'u.team_id').where('t.name', 'blue'))),
      ).toEqual(['ada:null', 'bo:null', 'cy:blue', 'di_100%:null'])
      expect(await pairs(from.rightJoin('teams as t', 't.id', 'u.team_id'))).toEqual([
        'ada:red',
        'bo:red',
        'cy:blue',
        'null:empty',
      ])
      expect(await from.crossJoin('teams').count()).toBe(12)
    })

    it('groups', async () => {
      const sizes = users().select('status', sql`count(*)`.as('size')).groupBy('status')
      expect(await sizes.having('size', '>', 1).get()).toEqual([{ status: 'active', size: 3 }])
      expect(await sizes.orderBy('size').pluck('status')).toEqual(['banned', 'active'])
    })

    it('compares a computed decimal with text, and averages in full', async () => {
      const totals = users().select('status', sql`sum(balance)`.as('total')).groupBy('status')
      expect([
        await totals.having('total', '>', '10.00').pluck('status'),
        await users().where(sql`lower(${'0123'})`, '123').count(),
      ]).toEqual([['active'], 0])
      expect(await users().avg('team_id')).toBeCloseTo(4 / 3, 12)
    })

    it('sorts NULLs where it is told to, and by a JSON path', async () => {
      expect(await users().orderBy('age', 'asc', { nulls: 'last' }).pluck('id')).toEqual([2, 1, 4, 3])
      expect(await users().orderBy('age', 'desc', { nulls: 'first' }).pluck('id')).toEqual([3, 4, 1, 2])
      expect(
        await users().where('id', '<', 3).select('settings->size', 'settings->theme as theme').orderBy('size').get(),
      ).toEqual([
        { size: 9, theme: 'light' },
        { size: 12, theme: 'dark' },
      ])
    })

    it('takes subqueries in select, from and join', async () => {
      const size = users().select(sql`count(*)`).whereColumn('users.team_id', 'teams.id').where('age', '>', 0)
      expect(await table('teams').select(size.as('size')).where('id', '<', 3).orderBy('id').get()).toEqual([
        { size: 2 },
        { size: 0 },
      ])
      const adults = users().where('age', '>', 30).as('adults')
      expect(await idsOf(table(adults).where('balance', '>', 1))).toEqual([1])
      expect(await table('teams').join(adults, 'adults.team_id', 'teams.id').pluck('teams.name')).toEqual(['red'])
    })

    it('unites', async () => {
      const names = (query) => query.select('name')
      expect(
        await names(users().orderBy('id').limit(1))
          .union(names(table('teams')))
          .orderBy('name')
          .pluck('name'),
      ).toEqual(['ada', 'blue', 'empty', 'red'])
      expect(
        await users().select('balance').where('id', 1).unionAll(users().select('balance').where('id', 1)).get(),
      ).toEqual([{ balance: '10.10' }, { balance: '10.10' }])
    })

    it('takes CTEs, recursive too', async () => {
      expect(await idsOf(table('old').withCte('old', users().where('age', '>', 30)))).toEqual([1, 4])
      const chain = users()
        .select('id')
        .where('id', 2)
        .unionAll(users().select('users.id').join('chain', 'users.id', '=', sql`chain.id + 1`))
      expect(await idsOf(table('chain').withRecursiveCte('chain', chain))).toEqual([2, 3, 4])
    })

    it.each([
      [(q) => q.select('status').groupBy('status')],
      [(q) => q.select('team_id', sql`count(*)`.as('size')).groupBy('team_id').having('size', '<', 2)],
      [(q) => q.select('team_id').distinct()],
      [(q) => q.select(sql`max(age)`.as('oldest'))],
      [(q) => q.select('status').union(q.select('status'))],
      [(q) => q.select('status').unionAll(q.select('status'))],
      [(q) => q.select('users.name', 'teams.name').distinct().join('teams', 'teams.id', 'users.team_id')],
      [(q) => q.orderBy('id').offset(1).limit(2)],
    ])('counts and pages as many rows as get() gives for %s', async (build) => {
      const query = build(users())
      const { length } = await query.get()
      const page = await query.paginate({ perPage: 3 })
      expect([await query.count(), page.meta.total, page.data.length]).toEqual([length, length, Math.min(3, length)])
    })
  })

  describe('raw SQL', () => {
    it('binds every value', async () => {
      const condition = sql`name in (${sql.join(['ada', "'; --"])})`
      expect(
        await engine.db.select(sql`select ${sql.column('id')} from ${sql.table('users')} where ${condition}`),
      ).toEqual([{ id: 1 }])
      expect(await codeOf(engine.db.select('select 1'))).toBe('E_INVALID_QUERY')
      expect(await codeOf(() => sql`select ${undefined}`)).toBe('E_UNDEFINED_VALUE')
      expect(await codeOf(engine.db.execute(sql`begin`))).toBe('E_INVALID_QUERY')
    })

    it('is shown by toSql, with its bindings or with the values in place', () => {
      const statement = users().where('name', "o'k?").where('age', '>', 3).toSql()
      const text = {
        sqlite: 'select * from "users" where "name" = ? and "age" > ?',
        postgres: 'select * from "users" where "name" = $1 and "age" > $2',
        mysql: 'select * from `users` where `name` = ? and `age` > ?',
      }
      expect([statement.sql, statement.bindings.map(String)]).toEqual([text[engine.name], ["o'k?", '3']])
      expect(String(statement)).toMatch(/= 'o''k\?' and .age. > '?3'?$/)
    })

    it('is collected by pretend, which runs none of it and hides nothing from others', async () => {
      const pretending = engine.db.pretend(async () => {
        await users().everyRow().delete()
        await engine.db.schema.drop('users')
      })
      expect(await users().count()).toBe(4)
      expect((await pretending).map(({ sql }) => sql.replace(/["`]/g, ''))).toEqual([
        'delete from users',
        'drop table users',
      ])
      expect(await users().count()).toBe(4)
    })
  })
})
