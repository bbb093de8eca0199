import { inspect } from 'node:util'
import { connect, sql } from 'corvel/database'
import { column, ModelNotFoundError, model, StaleRecordError, verifyPassword } from 'corvel/orm'
import { describe, expect, it, onTestFinished } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, failureOf, statementsOf } from '../support/engines.js'
import { Article, ArticleTag, createTables, ids, Team, User, useBlog } from './blog.js'

eachEngine('records', (engine) => {
  useBlog(engine)
  const writesOf = async (work) =>
    (await statementsOf(engine.db, work))
      .filter((text) => !text.startsWith('select'))
      .map((text) => text.replace(/["`]|\$\d+|\?/g, ''))

  it('are created with their defaults, as they will be read', async () => {
    const user = await User.create({ email: 'new@example.com', teamId: 2 })
    expect(user).toBeInstanceOf(User)
    expect(user).toMatchObject({
      id: 5,
      status: 'active',
      karma: 0,
      isAdmin: false,
      settings: null,
      createdAt: expect.any(Date),
      handle: 'new',
    })
    expect((await User.findOrFail(5)).toJSON()).toEqual(user.toJSON())
    expect([user.isStored(), user.isDirty(), new User({ email: 'x' }).isStored()]).toEqual([true, false, false])
  })

  it('are not found by an id that cannot be one', async () => {
    for (const id of [99, 'abc', '1abc', 1.5, '99999999999', '1'.repeat(30), null])
      expect(await User.find(id)).toBeNull()
    expect(await failureOf(User.findOrFail('abc'))).toBeInstanceOf(ModelNotFoundError)
    expect(await codeOf(User.find(undefined))).toBe('E_UNDEFINED_VALUE')
  })

  it('write only the columns that changed', async () => {
    const user = await User.findOrFail(1)
    expect(await writesOf(() => user.update({ karma: 10, email: 'a@example.com' }))).toEqual([])
    user.karma = 11
    expect([user.isDirty('karma'), user.isDirty('email'), user.getOriginal('karma')]).toEqual([true, false, 10])
    const before = user.updatedAt
    expect(await writesOf(() => user.save())).toEqual(['update users set karma = , updated_at =  where users.id = '])
    expect(user.updatedAt).not.toEqual(before)
    expect((await User.find(1)).toJSON()).toEqual(user.toJSON())
  })

  it('save JSON and dates that were changed in place, and ignore the order of keys', async () => {
    const user = await User.findOrFail(1)
    user.settings = { zz: 0, a: [1], theme: 'dark' }
    expect(user.isDirty()).toBe(false)
    for (const item of [2, 3]) {
      user.settings.a.push(item)
      await user.save()
    }
    user.createdAt.setUTCFullYear(2001)
    await user.save()
    const again = await User.findOrFail(1)
    expect([again.settings.a, again.createdAt.getUTCFullYear(), again.isDirty()]).toEqual([[1, 2, 3], 2001, false])
  })

  it('keep hidden columns out of JSON, spreads and printing, however they are nested', async () => {
    const made = await User.create({ email: 'new@example.com', password: 'hush hush', notes: 'hush' })
    const team = await Team.with('users.articles.author').findOrFail(1)
    for (const value of [made, { ...made }, [{ deep: made }], team, await User.paginate()]) {
      expect(JSON.stringify(value) + inspect(value, { depth: 9 })).not.toMatch(/hush|argon|password|notes/)
    }
    expect(team.users[0].notes).toBe('hush')
  })

  it('hash a password once for each change', async () => {
    const user = await User.create({ email: 'new@example.com', password: 'first' })
    await user.update({ karma: 1 })
    expect([
      await verifyPassword((await user.refresh()).password, 'first'),
      await verifyPassword(user.password, 'other'),
      await verifyPassword(null, ''),
    ]).toEqual([true, false, false])
    await User.where('id', user.id).update({ password: 'second' })
    expect(await verifyPassword((await user.refresh()).password, 'second')).toBe(true)
  })

  it('refuse unknown and guarded keys, and a new id', async () => {
    const user = await User.findOrFail(1)
    const body = JSON.parse('{ "karma": 1, "isAdmin": true, "nope": 1, "id": 9, "__proto__": {} }')
    expect(Object.keys((await failureOf(user.update(body))).errors).sort()).toEqual([
      '__proto__',
      'id',
      'isAdmin',
      'nope',
    ])
    expect([user.karma, user.isDirty()]).toEqual([10, false])
    expect((await failureOf(User.where('id', 1).update({ isAdmin: true }))).errors).toEqual({
      isAdmin: ['Is admin cannot be set.'],
    })
    expect([
      (await user.forceUpdate({ isAdmin: true })).isAdmin,
      (await User.forceCreate({ email: 'n@example.com', isAdmin: true })).isAdmin,
    ]).toEqual([true, true])
  })

  it('are deleted softly, restored, and deleted for good', async () => {
    const user = await User.findOrFail(4)
    await user.delete()
    expect([
      user.deletedAt,
      await User.find(4),
      ids(await User.onlyTrashed().orderBy('id').get()),
      await User.withTrashed().count(),
    ]).toEqual([expect.any(Date), null, [3, 4], 3])
    await user.restore()
    expect(await User.where('teamId', 1).restore()).toBe(1)
    expect([
      await User.where('id', '>', 2).delete(),
      await User.onlyTrashed().where('id', 3).orWhere('id', 1).forceDelete(),
    ]).toEqual([2, 1])
    await user.forceDelete()
    expect([user.isStored(), await engine.db.table('users').count()]).toEqual([false, 2])
    expect(await codeOf((await Team.find(3)).restore())).toBe('E_NO_SOFT_DELETES')
  })

  it('keep a change that is made while a save is under way, and are inserted once', async () => {
    const team = new Team({ name: 'first' })
    await Promise.all([team.save(), team.save()])
    const remove = engine.db.after('update', 'teams', () => Object.assign(team, { name: 'third' }))
    await team.update({ name: 'second' }).finally(remove)
    await team.save()
    expect(await Team.where('id', '>', 3).pluck('name')).toEqual(['third'])
  })

  it('notice that their row is gone', async () => {
    const team = await Team.findOrFail(3)
    await Team.where('id', 3).delete()
    for (const work of [() => team.update({ name: 'x' }), () => team.refresh(), () => team.delete()])
      expect(await failureOf(work)).toBeInstanceOf(ModelNotFoundError)
  })

  it('are written again when their transaction is', async () => {
    const [old, fresh] = [await User.findOrFail(1), new Team({ name: 'fresh' })]
    const work = () => Promise.all([old.update({ karma: 77 }), fresh.save()])
    await failureOf(engine.db.transaction(() => work().then(() => Promise.reject(new Error('undo')))))
    expect([old.isDirty('karma'), fresh.isStored(), fresh.id]).toEqual([true, false, undefined])
    await engine.db.transaction(work)
    expect([(await User.find(1)).karma, (await Team.find(fresh.id)).name]).toEqual([77, 'fresh'])
  })

  it.each([
    ['alone', (work) => work()],
    ['in transactions', (work) => engine.db.transaction(work, { retries: engine.name === 'mysql' ? 9 : 0 })],
  ])('are made once when firstOrCreate and updateOrCreate race, %s', async (_, run) => {
    const found = await Promise.all(range(6, () => run(() => Team.firstOrCreate({ name: 'raced' }))))
    const updated = await Promise.all(
      range(6, (karma) => run(() => User.updateOrCreate({ email: 'raced@example.com' }, { karma }))),
    )
    expect([new Set(ids(found)).size, new Set(ids(updated)).size, updated.map(({ karma }) => karma)]).toEqual([
      1,
      1,
      range(6),
    ])
    expect((await failureOf(User.firstOrCreate({ email: 'b@example.com' }))).errors).toHaveProperty('email')
  })

  it('are created by the thousand in a few queries', async () => {
    let articles
    const sent = await statementsOf(engine.db, async () => {
      articles = await Article.createMany(range(1500, (number) => ({ authorId: 1, title: `n${number}` })))
    })
    expect([sent.length, (await Article.find(articles[1400].id)).title]).toEqual([3, 'n1401'])
  })

  it('have UUID, string and composite keys', async () => {
    class Ticket extends model('tickets', { id: column.uuid().primary(), note: column.string().nullable() }) {}
    class Country extends model('countries', {
      code: column.string(2).primary().from('Code'),
      name: column.string(),
    }) {}
    await createTables(engine.db, Ticket, Country)
    const ticket = await Ticket.create({})
    await ticket.update({ note: 'n' })
    expect([(await Ticket.find(ticket.id)).note, await Ticket.find('nope')]).toEqual(['n', null])
    await (await Country.create({ code: 'fr', name: 'France' })).update({ name: 'La France' })
    expect((await failureOf(Country.create({ code: 'fr', name: 'Again' }))).errors).toEqual({
      code: ['Code is already taken.'],
    })
    const link = await ArticleTag.findOrFail([1, 2])
    await link.update({ weight: 3 })
    expect([link.getKey(), await ArticleTag.orderBy('articleId').orderBy('tagId').pluck('weight')]).toEqual([
      [1, 2],
      [5, 3, 1, 2],
    ])
  })

  it('have their values in the declared types, with casts and what the database computes', async () => {
    class Reading extends model('readings', {
      id: column.bigId(),
      price: column.decimal(6, 2),
      bytes: column.binary(),
      link: column.string().cast({ read: (text) => new URL(text), write: (url) => url.href }),
      size: column.integer().default(sql`1 + 1`),
      twice: column.integer().generated(sql`size * 2`),
    }) {}
    await createTables(engine.db, Reading)
    const link = new URL('https://example.com/a')
    const made = await Reading.create({ price: 1.5, bytes: Buffer.from('hi'), link })
    expect({ ...made }).toEqual({ id: 1n, price: '1.50', bytes: Buffer.from('hi'), link, size: 2, twice: 4 })
    const found = await Reading.where('link', link).firstOrFail()
    expect(JSON.parse(JSON.stringify(found))).toEqual({
      id: '1',
      price: '1.50',
      bytes: 'aGk=',
      link: link.href,
      size: 2,
      twice: 4,
    })
    found.link.pathname = '/b'
    found.bytes[0] = 72
    await found.update({ size: 5 })
    expect([
      found.twice,
      await Reading.pluck('link'),
      await Reading.pluck('id'),
      String((await made.refresh()).bytes),
    ]).toEqual([10, [new URL('https://example.com/b')], [1n], 'Hi'])
  })

  it('can be locked optimistically', async () => {
    class Draft extends model('drafts', { id: column.id(), text: column.text() }, { optimisticLocking: true }) {}
    await createTables(engine.db, Draft)
    const [mine, theirs] = [await Draft.create({ text: 'a' }), await Draft.findOrFail(1)]
    await theirs.update({ text: 'theirs' })
    for (const work of [() => mine.update({ text: 'mine' }), () => mine.delete()])
      expect(await failureOf(work)).toBeInstanceOf(StaleRecordError)
    await Draft.where('id', 1).update({ text: 'bulk' })
    expect(await failureOf(theirs.update({ text: 'late' }))).toMatchObject({ status: 409 })
    expect((await (await mine.refresh()).update({ text: 'mine' })).version).toBe(4)
    await Promise.all(range(5, (number) => Draft.updateOrCreate({ id: 1 }, { text: `raced ${number}` })))
    expect((await mine.refresh()).version).toBe(9)
  })

  it('use their own connection', async () => {
    const db = connect('sqlite::memory:')
    onTestFinished(() => db.close())
    class Log extends model('teams', { id: column.id(), line: column.text() }, { connection: db }) {}
    await createTables(db, Log)
    await Log.create({ line: 'a' })
    expect([await Log.count(), await Team.count()]).toEqual([1, 3])
    expect(await codeOf(model('a', { id: column.id() }, { connection: 'nope' }).count())).toBe('E_UNKNOWN_CONNECTION')
  })

  describe("a model's query", () => {
    it('selects some columns, and then saves only with its key', async () => {
      const user = await User.select('id', 'karma', 'settings->theme as theme').findOrFail(1)
      expect((await user.update({ karma: 1 })).toJSON()).toEqual({
        id: 1,
        karma: 1,
        theme: 'dark',
        updatedAt: expect.any(String),
      })
      expect(await codeOf((await User.select('karma').firstOrFail()).update({ karma: 2 }))).toBe('E_NO_KEY')
    })

    it("has the builder's methods, by the model's names", async () => {
      expect(ids(await User.query().join('teams as t', 't.id', 'teamId').where('t.name', 'blue').get())).toEqual([4])
      expect(
        (
          await User.select('teamId', sql`count(*)`.as('size'))
            .groupBy('teamId')
            .having('size', '>', 0)
            .orderBy('teamId')
            .get()
        ).map((row) => row.toJSON()),
      ).toEqual([
        { teamId: 1, size: 1 },
        { teamId: 2, size: 1 },
      ])
      expect(
        ids(await User.where('id', '<', 4).union(User.where('isAdmin', true)).orderBy('id', 'desc').get()),
      ).toEqual([4, 1])
      expect(ids(await Team.whereIn('id', User.select('teamId').where('karma', '>', 5)).get())).toEqual([1])
      expect([
        await User.where('id', 1).increment('karma', 2),
        await User.max('karma'),
        await User.query().where('id', 4).value('isAdmin'),
      ]).toEqual([1, 12, true])
      expect([
        await Team.query().insert({ name: 'new' }),
        await Team.query().insertOrIgnore([{ name: 'new' }]),
        await Team.query().updateOrInsert({ name: 'new' }),
      ]).toEqual([4, 0, 'updated'])
      expect(await codeOf(() => User.where('team_id', 1))).toBe('E_UNKNOWN_COLUMN')
    })

    it('upserts without resetting what was left out, and never past a scope', async () => {
      const rows = [
        { email: 'a@example.com', teamId: 2 },
        { email: 'new@example.com', karma: 3 },
      ]
      expect(await codeOf(User.query().upsert(rows, 'email'))).toBe('E_INVALID_QUERY')
      await User.withoutGlobalScopes().upsert(rows, 'email')
      expect([await User.find(1), await User.where('email', 'new@example.com').first()]).toMatchObject([
        { teamId: 2, karma: 10 },
        { karma: 3 },
      ])
    })
  })
})

describe('model()', () => {
  it.each([
    [{ save: column.string() }, {}, ".from('save')"],
    [{ teamId: column.integer(), team_id: column.integer() }, {}, 'two properties'],
    [{ id: column.id() }, { softDelete: true }, 'unknown option'],
    [{ id: column.id() }, { hooks: { beforeCreated() {} } }, 'unknown hook'],
    [{ id: column.id() }, { scopes: { where: (q) => q } }, 'name is taken'],
    [{ id: column.id() }, { unique: [['id', 'nope']] }, 'no column "nope"'],
  ])('explains a mistake in %j', async (columns, options, words) => {
    expect(await failureOf(() => model('things', columns, options))).toMatchObject({
      code: 'E_INVALID_MODEL',
      message: expect.stringContaining(words),
    })
  })
})
