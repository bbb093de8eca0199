import { belongsTo, column, model } from 'corvel/orm'
import { hasVisibleAuthor, User } from './user.js'

export class Comment extends model(
  'comments',
  {
    id: column.id(),
    articleId: column.integer().references('articles', { onDelete: 'cascade' }),
    authorId: column.integer().references('users', { onDelete: 'cascade' }),
    body: column.text().min(1).max(10_000),
  },
  { timestamps: true, globalScopes: { notBanned: (query) => query.where(hasVisibleAuthor()) } },
) {
  relations() {
    return { author: belongsTo(User, 'authorId') }
  }
}
