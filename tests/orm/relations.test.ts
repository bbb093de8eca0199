import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine, failureOf, statementsOf } from '../support/engines.js'
import { resultOf } from '../support/processes.js'
import { Article, ids, Notice, Tag, Team, User, useBlog } from './blog.js'

eachEngine('relations', (engine) => {
  useBlog(engine)
  const countOf = async (work) => (await statementsOf(engine.db, work)).length
  const loaded = async (query, name) =>
    (await query.orderBy('id').get()).map((record) =>
      Array.isArray(record[name]) ? ids(record[name]) : (record[name]?.id ?? record[name]),
    )

  it('load with their records', async () => {
    expect(await loaded(User.with('boss'), 'boss')).toEqual([null, 1])
    expect(await loaded(User.with('article'), 'article')).toEqual([1, 5])
    expect(await loaded(Team.with('users'), 'users')).toEqual([[1], [4], []])
    expect(await loaded(Team.with('articles'), 'articles')).toEqual([[1, 2], [5, 6], []])
    expect(await loaded(Tag.with('articles'), 'articles')).toEqual([[1, 5], [1], []])
    expect(await codeOf(() => User.with('nope'))).toBe('E_UNKNOWN_RELATION')
  })

  it('nest, in one query for each step', async () => {
    let team
    const query = Team.with('users.articles.tags').with('users', (q) => q.with('boss').withCount('reports'))
    expect(await countOf(async () => ([team] = await query.orderBy('id').get()))).toBe(4 + 1)
    expect(team.toJSON().users).toMatchObject([
      {
        boss: null,
        reportsCount: 1,
        articles: [{ tags: [{ name: 'x', pivot: { weight: 5 } }, { name: 'y' }] }, { tags: [] }],
      },
    ])
  })

  it('count a limit for each parent', async () => {
    expect(
      await loaded(
        User.with('articles', (q) => q.orderBy('id', 'desc').limit(1)),
        'articles',
      ),
    ).toEqual([[2], [6]])
    expect(
      await loaded(
        Team.with('articles', (q) => q.offset(1)),
        'articles',
      ),
    ).toEqual([[2], [6], []])
    expect(
      await loaded(
        Article.with('tags', (q) => q.orderBy('pivot.weight').limit(1)),
        'tags',
      ),
    ).toEqual([[2], [], [], [1], []])
    const [user] = await User.with('articles', (q) => q.withCount('tags').orderBy('tagsCount').limit(1))
      .orderBy('id')
      .get()
    expect(user.articles[0].toJSON()).toEqual({ id: 2, authorId: 1, title: 'title 2', deletedAt: null, tagsCount: 0 })
  })

  it('work where select left their keys out', async () => {
    const user = await User.select('email')
      .with('articles', (q) => q.select('title'))
      .findOrFail(4)
    expect(user.toJSON().articles).toEqual([{ title: 'title 5' }, { title: 'title 6' }])
  })

  it('filter and count, on the same table too', async () => {
    const found = (query) => query.orderBy('id').pluck('id')
    expect([
      await found(User.whereHas('reports')),
      await found(User.whereHas('boss.reports', (q) => q.where('isAdmin', true))),
      await found(Team.whereDoesntHave('users')),
    ]).toEqual([[1], [4], [3]])
    expect(
      await found(Tag.whereHas('articles', (q) => q.where('pivot.weight', '>', 1)).orWhereDoesntHave('articles')),
    ).toEqual([1, 3])
    expect(await found(Article.whereHas('author', (q) => q.whereColumn('id', '=', 'articles.id')))).toEqual([1])
    const counted = Tag.withCount('articles').where('articlesCount', '>', 0).orderBy('articlesCount')
    expect([
      (await counted.get()).map(({ articlesCount }) => articlesCount),
      await counted.count(),
      ids((await counted.cursorPaginate()).data),
    ]).toEqual([[1, 2], 2, [2, 1]])
    expect(await Team.whereDoesntHave('users').delete()).toBe(1)
  })

  it('create and change through related()', async () => {
    const user = await (await User.findOrFail(4)).load('articles')
    expect((await user.related('articles').create({ title: 'new', authorId: 1 })).authorId).toBe(4)
    expect(ids((await user.load('articles')).articles)).toEqual([5, 6, 7])
    expect([
      await user.related('articles').titled('title').delete(),
      (await user.related('articles').firstOrCreate({ title: 'title 1' })).id,
    ]).toEqual([2, 8])
    const team = await user.related('team').create({ name: 'own' })
    expect([(await User.find(4)).teamId, ids((await user.refresh()).articles)]).toEqual([team.id, [7, 8]])
    expect(await codeOf(() => new User().related('articles'))).toBe('E_NO_KEY')
  })

  describe('many to many', () => {
    const tagsOf = async (article) =>
      (await article.related('tags').orderBy('id').get()).map(({ name, pivot }) => `${name}${pivot.weight}`)

    it('attach, detach and sync', async () => {
      const article = await Article.findOrFail(1)
      await article.related('tags').attach([await Tag.find(3), '2', 2], { weight: 4 })
      expect(await tagsOf(article)).toEqual(['x5', 'y4', 'z4'])
      expect([await article.related('tags').detach([3, 99, 'abc']), await article.related('tags').detach([])]).toEqual([
        1, 0,
      ])
      expect(await article.related('tags').sync([[1, { weight: 9 }], 3])).toEqual({
        attached: 1,
        detached: 1,
        updated: 1,
      })
      await article.related('tags').create({ name: 'new' })
      expect([await tagsOf(article), await tagsOf(await Article.find(5))]).toEqual([['x9', 'z1', 'new1'], ['x2']])
    })

    it('are all or nothing', async () => {
      const article = await Article.findOrFail(1)
      for (const targets of [[99], ['abc'], [[3, { weight: 10 }]]])
        expect(await codeOf(article.related('tags').sync(targets))).toBe('E_VALIDATION')
      expect(await codeOf(article.related('tags').detach())).toBe('E_INVALID_QUERY')
      expect(await tagsOf(article)).toEqual(['x5', 'y1'])
    })

    it("neither link nor unlink what the target's scopes hide", async () => {
      const tag = await Tag.findOrFail(1)
      expect([
        await codeOf((await Tag.find(2)).related('articles').attach(3)),
        await tag.related('articles').sync([]),
      ]).toMatchObject(['E_VALIDATION', { detached: 2 }])
      expect(await tag.related('articles').withTrashed().pluck('id')).toEqual([3])
    })

    it('link once under a race, even with no unique index', async () => {
      const article = await Article.findOrFail(2)
      await Promise.all(range(5, () => article.related('labels').attach([1, 2])))
      expect(await article.related('labels').count()).toBe(2)
    })
  })

  it('are polymorphic, under stable type names', async () => {
    const [user, article] = [await User.findOrFail(1), await Article.findOrFail(1)]
    await user.related('notices').create({ text: 'on the user' })
    await article.related('notice').create({ text: 'on the article' })
    await Notice.create({ subjectType: 'retired', subjectId: 'x', text: '' })
    const notices = await Notice.with('subject').orderBy('id').get()
    expect(notices.map(({ subjectType, subject }) => [subjectType, subject?.constructor])).toEqual([
      ['users', User],
      ['story', Article],
      ['retired', undefined],
    ])
    expect([await loaded(User.with('notices'), 'notices'), (await article.load('notice')).notice.id]).toEqual([
      [[1], []],
      2,
    ])
    expect([
      await Notice.whereHas('subject').count(),
      await Article.whereHas('notice').pluck('id'),
      (await notices[1].related('subject').first()).title,
    ]).toEqual([2, [1], 'title 1'])

    await user.related('labels').attach(1)
    await article.related('labels').sync([1, 2])
    await user.related('labels').sync([3])
    expect([await loaded(Tag.with('labelled'), 'labelled'), await user.related('labels').pluck('id')]).toEqual([
      [[1], [1], []],
      [3],
    ])
  })

  describe('load()', () => {
    async function manyArticles() {
      const authors = await User.query().insert(
        range(1000, (number) => ({ email: `u${number}@example.com`, teamId: 2 })),
      )
      await Article.query().insert(authors.map((authorId) => ({ authorId, title: 'many' })))
      return Article.where('title', 'many')
    }

    it('costs two queries for a loop over 1,000 records', async () => {
      const query = await manyArticles()
      const loop = async () => {
        for (const article of await query.get()) expect((await article.load('author')).author.id).toBe(article.authorId)
      }
      expect(await countOf(loop)).toBe(2)
    })

    it('shares its query when called all at once, with a callback, or a level down', async () => {
      const articles = await (await manyArticles()).get()
      expect(
        await countOf(() => Promise.all(articles.map((article) => article.load('author', (q) => q.where('karma', 0))))),
      ).toBe(1)
      expect(
        await countOf(async () => {
          for (const { author } of articles) await author.load('team')
          for (const article of articles) await article.load('author.articles')
        }),
      ).toBe(2)
    })

    it('gives each record what it asked for', async () => {
      const articles = await Article.where('id', '!=', 4).orderBy('id').get()
      for (const article of articles)
        await article.load('author', (q) => q.where('id', article.id === 2 ? 0 : article.authorId))
      expect(articles.map(({ author }) => author?.id)).toEqual([1, undefined, 4, 4])
      articles[0].authorId = 4
      expect([(await articles[0].load('author')).author.id, (await articles[1].load('author')).author.id]).toEqual([
        4, 1,
      ])
    })

    it("keeps one record's conditions and lifted scopes from its siblings", async () => {
      const [last, first] = await User.orderBy('id', 'desc').get()
      await last.load('articles', (q) => q.withTrashed())
      expect([first.articles, ids((await first.load('articles.author')).articles)]).toEqual([undefined, [1, 2]])
      expect((await first.refresh()).articles[0].author.id).toBe(1)
    })

    it('takes one query for each way that a loop loads a relation', async () => {
      const users = await User.with('articles', (q) => q.limit(1)).get()
      const loop = async () => {
        for (const user of users) for (const limit of [2, 3]) await user.load('articles', (q) => q.limit(limit))
      }
      expect(await countOf(loop)).toBe(2)
    })

    it('forgets rows that were rolled back', async () => {
      const team = await Team.findOrFail(3)
      await failureOf(
        engine.db.transaction(async () => {
          await User.create({ email: 'undone@example.com', teamId: 3 })
          await team.load('users')
          throw new Error('undo')
        }),
      )
      expect((await team.load('users')).users).toEqual([])
    })

    it('can be tried again after a failure', async () => {
      const [user] = await User.orderBy('id').get()
      const remove = engine.db.before('select', 'teams', () => Promise.reject(new Error('down')))
      expect((await failureOf(user.load('team'))).message).toBe('down')
      remove()
      expect((await user.load('team')).team.name).toBe('red')
    })

    it('takes more keys than the engine can bind', async () => {
      await engine.db.table('teams').insert(range(70_000, (number) => ({ name: `t${number}` })))
      expect((await Team.with('users').get()).flatMap(({ users }) => users)).toHaveLength(2)
    })

    it('keeps no sibling alive, and chunk and stream stay flat', async () => {
      await engine.db.table('articles').insert(range(20_000, () => ({ author_id: 1, title: 'x'.repeat(250) })))
      const script = `
        import { setImmediate as pause } from 'node:timers/promises'
        import { connect } from 'corvel/database'
        import { belongsTo, column, model } from 'corvel/orm'
        const connection = connect(process.env.URL)
        class User extends model('users', { id: column.id() }, { connection }) {}
        class Article extends model('articles', { id: column.id(), authorId: column.integer(), title: column.string() }, { connection }) {
          relations() { return { author: belongsTo(User, 'authorId') } }
        }
        const used = async () => (await pause(), gc(), process.memoryUsage().heapUsed)
        async function keepOne() {
          const all = await Article.all()
          await all[0].load('author')
          return [all[0], new WeakRef(all[9])]
        }
        const [kept, sibling] = await keepOne()
        const sizes = [await used()]
        const isAlive = sibling.deref() !== undefined
        await Article.chunk(2000, async ([first]) => sizes.push(await first.load('author').then(used)))
        for await (const article of Article.stream()) if ((await article.load('author')).id % 2000 === 0) sizes.push(await used())
        console.log(JSON.stringify([kept.author.id, isAlive, Math.max(...sizes) - sizes[0]]))
        await connection.close()`
      const [author, isAlive, growth] = await resultOf(script, { env: { URL: engine.url }, flags: ['--expose-gc'] })
      expect([author, isAlive]).toEqual([1, false])
      // All 20,000 records take more than 15 MB.
      expect(growth).toBeLessThan(6_000_000)
    })
  })
})
