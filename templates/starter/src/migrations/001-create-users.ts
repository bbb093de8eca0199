import { column, type Database } from 'corvel/database'

export async function up(db: Database): Promise<void> {
  await db.schema.create('users', {
    id: column.id(),
    email: column.string().unique(),
    password: column.string(),
    is_admin: column.boolean().default(false),
    created_at: column.instant().defaultNow(),
    updated_at: column.instant().defaultNow(),
  })
}

export async function down(db: Database): Promise<void> {
  await db.schema.drop('users')
}
