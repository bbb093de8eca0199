import { beforeEach, expect, it, onTestFinished } from 'vitest'
import { codeOf, eachEngine, statementsOf } from '../support/engines.js'
import { createPeople, idsOf } from './people.js'

eachEngine('query events', (engine) => {
  const table = (name) => engine.db.table(name)
  const users = () => table('users')
  const listen = (moment, ...rest) => {
    const remove = engine.db[moment](...rest)
    onTestFinished(remove)
    return remove
  }
  const hideBanned = (operation = 'select') =>
    listen('before', operation, 'users', (q) => q.where('status', '!=', 'banned'))
  beforeEach(() => createPeople(engine.db))

  it('hold on every way of reading, and no orWhere gets past them', async () => {
    hideBanned()
    const streamed = []
    for await (const { id } of users().orderBy('id').stream()) streamed.push(id)
    expect(streamed).toEqual([1, 3, 4])
    expect(await idsOf(users().where('id', 2).orWhere('id', 1))).toEqual([1])
    expect([
      await users().count(),
      await users().find(2),
      await users().sum('age'),
      (await users().paginate()).meta.total,
      (await users().cursorPaginate()).data.length,
    ]).toEqual([3, null, 77, 3, 3])
  })

  it("keep a listener's own orWhere in brackets", async () => {
    listen('before', 'select', 'users', (q) => q.where('id', 1).orWhere('id', 2))
    expect(await idsOf(users().where('id', 2))).toEqual([2])
  })

  it('hold where the table is aliased, joined, in a subquery, a union or a CTE', async () => {
    hideBanned()
    expect(await table('users as u').join('teams as t', 't.id', 'u.team_id').orderBy('u.id').pluck('u.id')).toEqual([
      1, 3,
    ])
    expect(
      await table('teams').leftJoin('users as u', 'u.team_id', 'teams.id').orderBy('teams.id').pluck('u.name'),
    ).toEqual(['ada', 'cy', null])
    expect(
      await users().rightJoin('teams', 'users.team_id', 'teams.id').orderBy('teams.id').pluck('users.name'),
    ).toEqual(['ada', 'cy', null])
    expect(await table('teams').whereIn('id', users().select('team_id').where('name', 'bo')).count()).toBe(0)
    expect(await users().select('id').unionAll(users().select('id')).count()).toBe(6)
    expect(await table('everyone').withCte('everyone', users()).count()).toBe(3)
    expect(
      await table('teams').whereIn('id', users().select('team_id').where('name', 'bo')).update({ name: 'x' }),
    ).toBe(0)
  })

  it('can be many, each removable, and one query can opt out', async () => {
    const remove = hideBanned()
    listen('before', 'select', '*', (q) => q.where('id', '<', 3))
    expect([await idsOf(users()), await idsOf(table('teams')), await idsOf(users().withoutListeners())]).toEqual([
      [1],
      [1, 2],
      [1, 2, 3, 4],
    ])
    remove()
    expect(await idsOf(users())).toEqual([1, 2])
  })

  it("can answer in the query's place", async () => {
    listen('before', 'select', 'teams', async () => [{ id: 9, name: 'canned' }])
    listen('before', 'delete', 'users', () => 0)
    const sent = await statementsOf(engine.db, async () => {
      expect([await table('teams').get(), await table('teams').count(), await users().where('id', 1).delete()]).toEqual(
        [[{ id: 9, name: 'canned' }], 1, 0],
      )
    })
    expect(sent).toEqual([])
    expect(await codeOf(users().join('teams', 'teams.id', 'users.team_id').get())).toBe('E_LISTENER_NESTED')
  })

  it('can change a write', async () => {
    hideBanned('update')
    hideBanned('delete')
    listen('before', 'insert', 'users', (q, { values }) => q.withValues({ age: values.length }))
    expect([
      await users().everyRow().update({ age: 1 }),
      await users().where('id', 2).orWhere('id', 3).delete(),
    ]).toEqual([3, 1])
    expect(await users().find(await users().insert({ name: 'new', age: 99 }))).toMatchObject({ age: 1 })
    expect(await codeOf(users().delete())).toBe('E_NO_CONDITION')
  })

  it('report each operation afterwards, and do not hear their own queries', async () => {
    const events = []
    for (const operation of ['select', 'insert', 'update', 'delete'])
      listen('after', operation, '*', ({ table, result, ms }) => events.push([operation, table, result, typeof ms]))
    listen('after', 'insert', '*', () => users().withoutListeners().count())
    await table('teams').insert({ name: 'new' })
    await table('teams').where('id', 4).update({ name: 'newer' })
    await table('teams').find(4)
    await table('teams').where('id', 4).delete()
    expect(events).toEqual([
      ['insert', 'teams', [4], 'number'],
      ['update', 'teams', 1, 'number'],
      ['select', 'teams', [{ id: 4, name: 'newer' }], 'number'],
      ['delete', 'teams', 1, 'number'],
    ])

    listen('after', 'insert', '*', ({ table: name }) => table('teams').insert({ name: `log of ${name}` }))
    await users().insert({ name: 'logged' })
    expect(await table('teams').whereLike('name', 'log of%').pluck('name')).toEqual(['log of users'])
  })

  it('refuse a listener that drops its query', async () => {
    listen('before', 'select', 'users', (q) => void q.where('id', 1))
    expect(await codeOf(users().get())).toBe('E_QUERY_NOT_RETURNED')
  })
})
