import { column, type Database } from 'corvel/database'

const timestamps = { created_at: column.instant().defaultNow(), updated_at: column.instant().defaultNow() }

export async function up(db: Database): Promise<void> {
  await db.schema.create('users', {
    id: column.id(),
    username: column.string(40).unique(),
    email: column.string().unique(),
    bio: column.text().nullable(),
    ...timestamps,
  })
  await db.schema.create('articles', {
    id: column.id(),
    author_id: column.integer().references('users', { onDelete: 'cascade' }),
    slug: column.string().unique(),
    title: column.string(120),
    description: column.string(),
    body: column.text(),
    ...timestamps,
  })
}

export async function down(db: Database): Promise<void> {
  await db.schema.drop('articles')
  await db.schema.drop('users')
}
