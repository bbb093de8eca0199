import { column, model, modelTrait, ValidationError } from 'corvel/orm'
import { beforeAll, describe, expect, it } from 'vitest'
import { z } from 'zod'
import { range } from '../database/people.js'
import { codeOf, eachEngine, failureOf, statementsOf } from '../support/engines.js'
import { Article, createTables, Team, User, useBlog } from './blog.js'

const errorsOf = async (work) => (await failureOf(work)).errors

class Booking extends model(
  'bookings',
  {
    id: column.id(),
    code: column.string(4).rule(z.string().trim().toUpperCase().regex(/^\w+$/, 'Letters and digits only.')),
    room: column.integer().min(1).max(9).messages({ max: 'There are only nine rooms.' }),
    starts: column.date(),
    ends: column.date(),
    price: column.decimal(5, 2).min('0.01').nullable(),
    at: column.instant().nullable(),
    extras: column
      .json()
      .rule(z.object({ beds: z.number().refine(async (beds) => beds < 3, 'Too many beds.') }))
      .nullable(),
  },
  {
    unique: [['room', 'starts']],
    validate: ({ starts, ends }) => ({ ends: ends.localeCompare(starts) < 0 && 'It must not end before it starts.' }),
  },
) {}
const valid = { code: 'a1', room: 1, starts: '2026-03-01', ends: '2026-03-02' }

eachEngine('validation', (engine) => {
  useBlog(engine)
  beforeAll(() => createTables(engine.db, Booking))

  it('reports every fault at once, and writes nothing', async () => {
    let error
    const sent = await statementsOf(engine.db, async () => {
      error = await failureOf(User.create({ email: 'nope', teamId: 99, karma: -1, status: 'away', notes: 5, nope: 1 }))
    })
    expect(error).toBeInstanceOf(ValidationError)
    expect(error.errors).toEqual({
      email: ['Email must be an email address.'],
      teamId: ['Team does not exist.'],
      karma: ['Karma must be at least 0.'],
      status: ['Status must be "active" or "banned".'],
      notes: ['Notes must be text.'],
      nope: ['Nope is not a known field.'],
    })
    expect(sent.filter((text) => !text.startsWith('select'))).toEqual([])
    expect(await errorsOf(Article.create({ title: null }))).toEqual({
      authorId: ['Author is required.'],
      title: ['Title is required.'],
    })
  })

  it.each([
    ['code', 'abcde', 'Code must have at most 4 characters.'],
    ['code', 'a\0', 'Code must be text without NUL or broken characters.'],
    ['code', 'a-b', 'Letters and digits only.'],
    ['room', '1', 'Room must be a whole number.'],
    ['room', 1.5, 'Room must be a whole number.'],
    ['room', 2 ** 31, 'Room must be between -2147483648 and 2147483647.'],
    ['room', 10, 'There are only nine rooms.'],
    ['ends', '2026-02-30', 'Ends must be a date, as YYYY-MM-DD.'],
    ['ends', 7, 'Ends must be a date, as YYYY-MM-DD.'],
    ['ends', '2026-02-01', 'It must not end before it starts.'],
    ['price', '1.005', 'Price must be a number with at most 2 decimal places.'],
    ['price', 1000, 'Price must be a number with at most 3 digits before the point.'],
    ['price', 'free', 'Price must be a number.'],
    ['price', 0, 'Price must be at least 0.01.'],
    ['at', new Date(Number.NaN), 'At must be a date and time.'],
    ['extras', { beds: Number.NaN }, 'Extras must be data that JSON can hold.'],
  ])('refuses %s as %o', async (key, value, message) => {
    expect(await errorsOf(Booking.create({ ...valid, [key]: value }))).toEqual({ [key]: [message] })
  })

  it('runs async rules, and rules across columns beside other faults', async () => {
    expect(
      Object.keys(await errorsOf(Booking.create({ ...valid, room: 0, ends: '2020-01-01', extras: { beds: 3 } }))),
    ).toEqual(['room', 'extras.beds', 'ends'])
  })

  it('keeps what a rule made of the value, and checks columns that are unique together', async () => {
    const booking = await Booking.create({ ...valid, code: ' a1 ', at: '2026-03-01T12:00:00+02:00' })
    expect(await booking.refresh()).toMatchObject({ code: 'A1', at: new Date('2026-03-01T10:00:00Z') })
    const other = await Booking.create({ ...valid, room: 2 })
    expect(await errorsOf(other.update({ room: 1 }))).toEqual({ starts: ['Starts is already taken for this room.'] })
    expect(await errorsOf(other.update({ starts: '2027-01-01' }))).toHaveProperty('ends')
  })

  it('reads the columns that were not selected, for a rule across columns', async () => {
    const { id } = await Booking.create({ ...valid, room: 7 })
    expect(
      await errorsOf((await Booking.select('id', 'ends').findOrFail(id)).update({ ends: '1999-01-01' })),
    ).toHaveProperty('ends')
  })

  it('looks for what the rules would store, in firstOrCreate', async () => {
    const find = () => Booking.firstOrCreate({ code: ' zz ' }, { ...valid, room: 8 })
    expect((await find()).id).toBe((await find()).id)
    expect(await errorsOf(User.firstOrCreate({ email: 'new@example.com', isAdmin: true }))).toEqual({
      isAdmin: ['Is admin cannot be set.'],
    })
  })

  it('counts characters as the engines do', async () => {
    expect((await Team.create({ name: '😀'.repeat(255) })).id).toBe(4)
  })

  it('agrees with the index about hidden and deleted rows, and leaves out the row itself', async () => {
    for (const email of ['a@example.com', 'b@example.com', 'c@example.com'])
      expect(await errorsOf(User.create({ email, karma: -1 }))).toMatchObject({
        email: ['Email is already taken.'],
        karma: [expect.any(String)],
      })
    expect((await (await User.findOrFail(1)).update({ email: 'A@example.com' })).email).toBe('A@example.com')
  })

  it('gives the same error for a clash that only the database catches', async () => {
    const results = await Promise.allSettled(range(6, () => Team.create({ name: 'raced' })))
    expect(results.flatMap(({ reason }) => reason?.errors ?? [])).toEqual(
      range(5, () => ({ name: ['Name is already taken.'] })),
    )
    class Unaware extends model('teams', { id: column.id(), title: column.string().from('name').nullable() }) {}
    expect([await errorsOf(Unaware.create({ title: 'red' })), await errorsOf(Unaware.create({}))]).toEqual([
      { title: ['Title is already taken.'] },
      { title: ['Title is required.'] },
    ])
    expect(await errorsOf(Team.where('id', 2).update({ name: 'red' }))).toEqual({ name: ['Name is already taken.'] })
  })

  it('names the faults of a list by their places', async () => {
    const list = [
      { email: 'new@example.com' },
      { email: 'a@example.com' },
      { email: 'new@example.com', teamId: 9 },
      null,
    ]
    expect(Object.keys(await errorsOf(User.createMany(list))).sort()).toEqual([
      '1.email',
      '2.email',
      '2.teamId',
      '3._',
      '3.email',
    ])
    expect(await engine.db.table('users').count()).toBe(4)
  })

  it('checks a change to many rows', async () => {
    expect(await errorsOf(User.where('id', 1).update({ karma: -1, email: null }))).toEqual({
      karma: ['Karma must be at least 0.'],
      email: ['Email is required.'],
    })
  })

  describe('hooks', () => {
    const teams = (hooks, more) =>
      model('teams', { id: column.id(), name: column.string(9).unique(), ...more }, { hooks })

    it('run in order around each action', async () => {
      const calls = []
      const names = ['Save', 'Create', 'Update', 'Delete', 'Restore'].flatMap((name) => [
        `before${name}`,
        `after${name}`,
      ])
      const hooks = Object.fromEntries(
        [...names, 'beforeValidate', 'afterCommit'].map((name) => [
          name,
          (_, { action }) => calls.push(name === 'afterCommit' ? `commit ${action}` : name),
        ]),
      )
      const Story = model(
        'articles',
        { id: column.id(), authorId: column.integer(), title: column.string() },
        { softDeletes: true, hooks },
      )
      const story = await Story.create({ authorId: 1, title: 'a' })
      await (await story.save()).update({ title: 'b' })
      await story.delete()
      await story.restore()
      expect(calls.join(' ')).toBe(
        'beforeValidate beforeSave beforeCreate afterCreate afterSave commit create beforeValidate beforeSave beforeUpdate afterUpdate afterSave commit update ' +
          'beforeDelete afterDelete commit delete beforeRestore afterRestore commit restore',
      )
    })

    it("join the caller's transaction, and afterCommit waits for it", async () => {
      const committed = []
      const Hooked = teams({
        afterCreate: ({ id }) => User.where('id', 1).update({ teamId: id }),
        afterCommit: ({ name }, { changed }) => committed.push([name, changed]),
      })
      await failureOf(
        engine.db.transaction(() => Hooked.create({ name: 'undone' }).then(() => Promise.reject(new Error('undo')))),
      )
      expect([(await User.find(1)).teamId, committed]).toEqual([1, []])
      await engine.db.transaction(() => Hooked.create({ name: 'kept' }).then(() => expect(committed).toEqual([])))
      expect(committed).toEqual([['kept', ['name']]])
    })

    it('undo the write when they throw', async () => {
      const team = new (teams({ afterCreate: () => Promise.reject(new Error('no')) }))({ name: 'new' })
      await failureOf(team.save())
      expect([await Team.count(), team.isStored()]).toEqual([3, false])
    })

    it('leave a committed change in place when afterCommit throws', async () => {
      const team = await teams({ afterCommit: () => Promise.reject(new Error('no')) }).findOrFail(1)
      expect([await codeOf(team.update({ name: 'stays' })), team.name, team.isDirty()]).toEqual([
        'E_AFTER_COMMIT',
        'stays',
        false,
      ])
    })

    it('have what they set before a soft delete written with it', async () => {
      const hooks = { beforeDelete: (story) => Object.assign(story, { title: 'gone' }) }
      await (
        await model('articles', { id: column.id(), title: column.string() }, { softDeletes: true, hooks }).findOrFail(1)
      ).delete()
      expect((await Article.onlyTrashed().findOrFail(1)).title).toBe('gone')
    })

    it('have what they set checked too', async () => {
      const Hooked = teams({ beforeCreate: (team) => Object.assign(team, { name: team.name.repeat(3) }) })
      expect([await errorsOf(Hooked.create({ name: 'long' })), await errorsOf(Hooked.create({}))]).toEqual([
        { name: ['Name must have at most 9 characters.'] },
        { name: ['Name is required.'] },
      ])
    })
  })

  describe('traits', () => {
    const Sluggable = modelTrait(
      'Sluggable',
      { slug: column.string().unique().guarded() },
      {
        needs: { title: column.string() },
        scopes: { bySlug: (q, slug) => q.where('slug', slug) },
        computed: { path: ({ slug }) => `/${slug}` },
        hooks: { beforeCreate: (record) => Object.assign(record, { slug: record.title.toLowerCase() }) },
      },
    )

    it('bring columns, scopes, hooks and computed properties', async () => {
      class Page extends model('pages', { id: column.id(), title: column.string() }, { traits: [Sluggable] }) {}
      await createTables(engine.db, Page)
      await Page.create({ title: 'Hello' })
      expect((await Page.bySlug('hello').firstOrFail()).toJSON()).toEqual({
        id: 1,
        title: 'Hello',
        slug: 'hello',
        path: '/hello',
      })
      expect(await errorsOf(Page.create({ title: 'HELLO' }))).toEqual({ slug: ['Slug is already taken.'] })
    })

    it('say what they need, and name both sides of a conflict', async () => {
      expect((await failureOf(() => model('a', { id: column.id() }, { traits: [Sluggable] }))).message).toContain(
        'needs a string column "title" for Sluggable',
      )
      const traits = [Sluggable, modelTrait('Other', { slug: column.text() })]
      expect((await failureOf(() => model('a', { title: column.string() }, { traits }))).message).toContain(
        '"slug" from both Sluggable and Other',
      )
      expect(await codeOf(() => model('a', { id: column.id() }, { traits: [class {}] }))).toBe('E_INVALID_MODEL')
    })
  })
})

describe("a model's schemas", () => {
  it('are Zod objects to pick from, without the guarded columns', () => {
    expect(User.createSchema).toBeInstanceOf(z.ZodObject)
    expect(Object.keys(User.createSchema.shape)).toEqual([
      'teamId',
      'bossId',
      'email',
      'password',
      'notes',
      'settings',
      'karma',
      'status',
    ])
    const form = User.createSchema.pick({ email: true, karma: true })
    expect(form.parse({ email: 'a@example.com', isAdmin: true })).toEqual({ email: 'a@example.com' })
    expect(z.flattenError(form.safeParse({ karma: -1 }).error).fieldErrors).toEqual({
      email: ['Email is required.'],
      karma: ['Karma must be at least 0.'],
    })
    expect([User.updateSchema.parse({}), User.updateSchema.safeParse({ email: null }).success]).toEqual([{}, false])
  })
})
