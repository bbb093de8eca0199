import { now } from 'corvel'
import { belongsTo, belongsToMany, column, hasMany, model } from 'corvel/orm'
import { z } from 'zod'
import { Comment } from './comment.js'
import { Favourite, Tagging } from './links.js'
import { Sluggable } from './sluggable.js'
import { Tag } from './tag.js'
import { hasVisibleAuthor, User } from './user.js'

const NotBlank = z.string().regex(/\S/, 'This cannot be blank.')

export class Article extends model(
  'articles',
  {
    id: column.id(),
    authorId: column.integer().references('users', { onDelete: 'cascade' }),
    title: column.string(200).rule(NotBlank),
    description: column.string(500).rule(NotBlank),
    body: column.text().rule(NotBlank),
    /** A draft has none, and a scheduled article one that is yet to come. */
    publishedAt: column.instant().nullable().index(),
  },
  {
    traits: [Sluggable],
    timestamps: true,
    scopes: { newestFirst: (query) => query.orderBy('publishedAt', 'desc').orderBy('id', 'desc') },
    globalScopes: {
      published: (query) => query.where('publishedAt', '<=', now()),
      notBanned: (query) => query.where(hasVisibleAuthor()),
    },
  },
) {
  relations() {
    return {
      author: belongsTo(User, 'authorId'),
      comments: hasMany(Comment, 'articleId'),
      tags: belongsToMany(Tag, Tagging, 'articleId', 'tagId'),
      fans: belongsToMany(User, Favourite, 'articleId', 'userId'),
    }
  }
}
