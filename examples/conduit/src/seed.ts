import { factory, seed } from 'corvel/orm'
import { Article, User } from './models.js'

const DAY_MS = 86_400_000

const users = factory(User, ({ index }) => ({
  username: `demo-writer-${index}`,
  email: `demo-writer-${index}@example.com`,
  bio: 'A generated account.',
}))

const articles = factory(Article, ({ index, random }) => {
  const title = random.sentence(random.integer(3, 6)).slice(0, -1)
  const createdAt = new Date(Date.now() - random.integer(0, 180 * DAY_MS))
  return {
    slug: `${title.toLowerCase().replaceAll(' ', '-')}-${index}`,
    title,
    description: random.sentence(),
    body: Array.from({ length: random.integer(3, 6) }, () => random.paragraph()).join('\n\n'),
    createdAt,
    updatedAt: createdAt,
  }
})

/** Fills an empty blog with generated writers and articles. */
export async function seedIfEmpty(): Promise<void> {
  if (!(await User.exists())) await seed(() => users.has('articles', articles, 8).createMany(6))
}
