import { now, randomToken } from 'corvel'
import { factory, type Random } from 'corvel/orm'
import { storeAvatar } from './accounts.js'
import { identicon } from './identicon.js'
import { Article, Comment, Tag, User } from './models/index.js'

const DAY_MS = 86_400_000
const TAGS = ['databases', 'design', 'performance', 'security', 'testing', 'typescript', 'writing']
const OPENINGS = [
  'Notes on',
  'A short guide to',
  'Rethinking',
  'Five mistakes in',
  'The case for',
  'Starting out with',
  'A year of',
]
const SUBJECTS = [
  'schema changes',
  'error messages',
  'slow queries',
  'plain forms',
  'small functions',
  'background jobs',
  'code review',
  'honest benchmarks',
]

const writers = factory(User, ({ index }) => ({
  username: `demo-writer-${index}`,
  email: `demo-writer-${index}@example.com`,
  password: randomToken(),
  bio: 'A generated account.',
}))

const articles = factory(
  Article,
  ({ random }) => ({
    title: `${random.pick(OPENINGS)} ${random.pick(SUBJECTS)}`,
    description: random.sentence(),
    body: bodyOf(random),
    publishedAt: new Date(now().getTime() - random.integer(0, 170 * DAY_MS)),
  }),
  { draft: { publishedAt: null } },
)

const comments = factory(Comment, ({ random }) => ({ body: random.sentence() }))

/** Generated writers, with their articles, comments and favourites. One of them is banned. */
export default async function seeder(): Promise<void> {
  const users = await writers.createMany(8)
  const tags: Tag[] = []
  for (const name of TAGS) tags.push(await Tag.firstOrCreate({ name }))

  for (const [place, user] of users.entries()) {
    await user.forceUpdate({ avatar: await storeAvatar(identicon(user.username)) })
    const others = users.filter((other) => other !== user)
    await user.related('following').attach(others.slice(place % 3, 4))
    if (place % 3 === 0) await articles.state('draft').create({ authorId: user.id })

    for (const article of await articles.with({ authorId: user.id }).createMany(6)) {
      await article.related('tags').attach(tags.filter((tag) => (article.id + 1) % (tag.id + 2) < 2))
      await article.related('fans').attach(others.slice(article.id % others.length))
      const createdAt = article.publishedAt ?? now()
      for (const reader of others.slice(0, article.id % 4))
        await comments.create({ articleId: article.id, authorId: reader.id, createdAt })
    }
  }
  await users.at(-1)?.forceUpdate({ isBanned: true })
}

function bodyOf(random: Random): string {
  const heading = (): string => `## ${random.sentence(3).slice(0, -1)}`
  const list = [1, 2, 3].map(() => `- ${random.sentence(6)}`).join('\n')
  return [
    '*This article is generated.*',
    random.paragraph(),
    heading(),
    random.paragraph(),
    list,
    `> ${random.sentence()}`,
    heading(),
    random.paragraph(),
  ].join('\n\n')
}
