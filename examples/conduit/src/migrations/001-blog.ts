import { column, type Database } from 'corvel/database'

const timestamps = { created_at: column.instant().defaultNow(), updated_at: column.instant().defaultNow() }
const user = column.integer().references('users', { onDelete: 'cascade' })
const article = column.integer().references('articles', { onDelete: 'cascade' })

export async function up(db: Database): Promise<void> {
  await db.schema.create('users', {
    id: column.id(),
    username: column.string(60).unique(),
    email: column.string().unique(),
    password: column.string(),
    bio: column.text().default(''),
    image: column.string(2000).default(''),
    avatar: column.string().nullable(),
    is_admin: column.boolean().default(false),
    is_banned: column.boolean().default(false),
    ...timestamps,
  })
  await db.schema.create('articles', {
    id: column.id(),
    author_id: user,
    title: column.string(200),
    description: column.string(500),
    body: column.text(),
    published_at: column.instant().nullable().index(),
    slug: column.string().unique(),
    ...timestamps,
  })
  await db.schema.create('comments', {
    id: column.id(),
    article_id: article,
    author_id: user,
    body: column.text(),
    ...timestamps,
  })
  await db.schema.create('tags', { id: column.id(), name: column.string(60).unique() })
  await db.schema.create('taggings', {
    article_id: article.primary(),
    tag_id: column.integer().references('tags', { onDelete: 'cascade' }).primary(),
  })
  await db.schema.create('favourites', { user_id: user.primary(), article_id: article.primary() })
  await db.schema.create('follows', { follower_id: user.primary(), followed_id: user.primary() })
}

export async function down(db: Database): Promise<void> {
  for (const table of ['follows', 'favourites', 'taggings', 'tags', 'comments', 'articles', 'users'])
    await db.schema.drop(table)
}
