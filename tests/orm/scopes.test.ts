import { setTimeout as sleep } from 'node:timers/promises'
import { route } from 'corvel'
import { Container, inject, token } from 'corvel/container'
import { column, model } from 'corvel/orm'
import { expect, it, onTestFinished } from 'vitest'
import { range } from '../database/people.js'
import { serve } from '../support/apps.js'
import { codeOf, eachEngine } from '../support/engines.js'
import { Article, ids, Team, User, useBlog } from './blog.js'

eachEngine('scopes', (engine) => {
  useBlog(engine)
  const found = (query) => query.orderBy('id').pluck('id')

  it('chain from the class, from each other and inside relations, each in its own brackets', async () => {
    expect([
      await found(User.notable()),
      await found(User.inTeam(1).notable()),
      await found(User.notable().inTeam(1)),
    ]).toEqual([[1, 4], [1], [1]])
    expect(await found(User.where('id', 1).orWhere('id', 4).inTeam(2))).toEqual([4])
    expect(await found(User.inTeam(2).orWhere((q) => q.inTeam(1)))).toEqual([1, 4])
    expect(ids((await User.with('articles', (q) => q.titled('2')).findOrFail(1)).articles)).toEqual([2])
    expect(await found(Team.whereHas('users', (q) => q.notable().inTeam(2)))).toEqual([2])
  })

  it('are not escaped by orWhere', async () => {
    onTestFinished(engine.db.before('select', 'articles', (q) => q.where('id', '!=', 1).orWhere('id', 0)))
    const user = await User.findOrFail(1)
    const anything = (q) => q.where('id', 0).orWhere('id', '>', 0)
    expect(await found(anything(User))).toEqual([1, 4])
    expect(await found(anything(user.related('articles')))).toEqual([2])
    expect(ids((await user.load('articles', anything)).articles)).toEqual([2])
    expect(await found(Team.whereHas('users', anything))).toEqual([1, 2])
    expect((await Team.withCount('users', anything).findOrFail(3)).usersCount).toBe(0)
  })

  it('hold on every path', async () => {
    const seen = []
    await User.chunk(1, (users) => seen.push(...ids(users)))
    for await (const { id } of User.stream()) seen.push(id)
    expect(seen.sort()).toEqual([1, 1, 4, 4])
    expect([
      await User.count(),
      await User.sum('karma'),
      await User.find(2),
      await User.where('id', 2).exists(),
    ]).toEqual([2, 10, null, false])
    expect([(await User.paginate()).meta.total, ids((await User.cursorPaginate()).data)]).toEqual([2, [1, 4]])
    expect(await Team.with('users').with('articles').withCount('users').findOrFail(1)).toMatchObject({
      users: [{ id: 1 }],
      articles: [{ id: 1 }, { id: 2 }],
      usersCount: 1,
    })
    expect([(await Article.with('author').findOrFail(4)).author, await found(Article.whereHas('author'))]).toEqual([
      null,
      [1, 2, 5, 6],
    ])
    expect([
      await User.query().everyRow().update({ karma: 1 }),
      await User.inTeam(1).increment('karma'),
      await User.inTeam(1).delete(),
    ]).toEqual([2, 1, 1])
    expect(await engine.db.table('users').find(2)).toMatchObject({ karma: 20, deleted_at: null })
  })

  it('are no condition for an update or a delete', async () => {
    expect([await codeOf(User.query().delete()), await codeOf(User.withTrashed().update({ karma: 1 }))]).toEqual([
      'E_NO_CONDITION',
      'E_NO_CONDITION',
    ])
  })

  it('are lifted one at a time, and a record that was let through can be saved', async () => {
    expect([await found(User.withoutGlobalScope('notBanned')), await found(User.withoutGlobalScopes())]).toEqual([
      [1, 2, 4],
      [1, 2, 3, 4],
    ])
    await (await User.withoutGlobalScope('notBanned').findOrFail(2)).update({ status: 'active' })
    expect(await User.count()).toBe(3)
    expect(await codeOf(() => User.withoutGlobalScope('nope'))).toBe('E_UNKNOWN_SCOPE')
  })

  it('can read the ambient scope, even in a query that was built outside it', async () => {
    const Tenant = token('tenant')
    class Member extends model(
      'users',
      { id: column.id(), teamId: column.integer() },
      { globalScopes: { tenant: (q) => q.where('teamId', inject(Tenant)) } },
    ) {}
    const query = Member.orderBy('id')
    const as = (tenant) => new Container().instance(Tenant, tenant).run(() => sleep(5).then(() => query.pluck('id')))
    expect(await Promise.all([as(1), as(2)])).toEqual([[1, 2, 3], [4]])
  })

  it('are lifted for one query alone, with 200 requests in flight', async () => {
    const list = async ({ params }) => {
      const query = params.lifts === 'yes' ? User.withoutGlobalScope('notBanned') : User.query()
      await sleep(Number(params.wait))
      return found(query)
    }
    const { request } = await serve({ database: engine.db, routes: [route.get('/:lifts/:wait', list)] })
    const replies = await Promise.all(
      range(200, async (number) => (await request(`/${number % 2 ? 'yes' : 'no'}/${100 + (number % 7)}`)).json()),
    )
    expect(replies).toEqual(range(200, (number) => (number % 2 ? [1, 2, 4] : [1, 4])))
  })
})
