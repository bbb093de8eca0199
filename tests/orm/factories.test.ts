import { factory, seed } from 'corvel/orm'
import { expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf } from '../support/engines.js'
import { Article, Tag, Team, User, useBlog } from './blog.js'

const teams = factory(Team, ({ index }) => ({ name: `team ${index}` }))
const users = factory(
  User,
  ({ index, random }) => ({ email: `user${index}@example.com`, karma: random.integer(0, 1e6), teamId: teams }),
  { admin: { isAdmin: true } },
)
const articles = factory(Article, ({ random }) => ({ title: random.sentence(), authorId: users }))
const tags = factory(Tag, ({ random }) => ({ name: random.uuid() }))

eachEngine('factories', (engine) => {
  useBlog(engine)

  it('apply states and overrides, and create parents', async () => {
    const user = await users.state('admin').create({ karma: 1 })
    expect((await user.load('team')).toJSON()).toMatchObject({ isAdmin: true, karma: 1, team: { id: 4 } })
    expect([users.make().isStored(), (await users.create({ teamId: 1 })).isAdmin, await Team.count()]).toEqual([
      false,
      false,
      4,
    ])
    expect(await codeOf(() => users.state('nope'))).toBe('E_INVALID_FACTORY')
  })

  it('create children, through a pivot too', async () => {
    const [user] = await users.has('articles', articles.has('tags', tags, 2), 3).createMany(2)
    expect((await user.load('articles.tags')).articles.map(({ tags }) => tags.length)).toEqual([2, 2, 2])
    expect(await User.count()).toBe(4)
  })

  it('leave nothing behind when a record is not valid', async () => {
    expect([await codeOf(users.createMany(3, { karma: -1 })), await Team.count()]).toEqual(['E_VALIDATION', 3])
  })

  it('make the same values from the same seed', async () => {
    const run = async (number) => {
      const undone = seed(
        async () => {
          const made = await articles.createMany(3)
          const rows = await Promise.all(made.map(async (article) => (await article.load('author')).author))
          throw {
            values: rows.map(({ email, karma, createdAt }, index) => [email, karma, createdAt, made[index].title]),
          }
        },
        { seed: number, now: new Date(0) },
      )
      return (await failureOf(undone)).values
    }
    const first = await run(1)
    expect([first[2][0], first[2][2], await run(1)]).toEqual(['user3@example.com', new Date(0), first])
    expect(await run(2)).not.toEqual(first)
  })
})
