import { belongsTo, column, hasMany, model } from 'corvel/orm'

export class User extends model(
  'users',
  {
    id: column.id(),
    username: column.string(40).unique(),
    email: column.string().email().unique().hidden(),
    bio: column.text().nullable(),
  },
  { timestamps: true },
) {
  relations() {
    return { articles: hasMany(Article, 'authorId') }
  }
}

export class Article extends model(
  'articles',
  {
    id: column.id(),
    authorId: column.integer().references('users', { onDelete: 'cascade' }),
    slug: column.string().unique(),
    title: column.string(120).min(1),
    description: column.string(),
    body: column.text(),
  },
  {
    timestamps: true,
    scopes: { newestFirst: (query) => query.orderBy('createdAt', 'desc') },
  },
) {
  relations() {
    return { author: belongsTo(User, 'authorId') }
  }
}
