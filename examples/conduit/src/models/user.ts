import { type Sql, sql } from 'corvel/database'
import { belongsToMany, column, hasMany, model } from 'corvel/orm'
import { z } from 'zod'
import { Article } from './article.js'
import { Favourite, Follow } from './links.js'

export class User extends model(
  'users',
  {
    id: column.id(),
    username: column
      .string(60)
      .unique()
      .rule(
        z
          .string()
          .regex(/^[\p{L}\p{N}_][^/\\\p{C}]*$/u, 'A username starts with a letter or a digit, and has no slash.'),
      ),
    email: column.string().email().unique().hidden().rule(z.string().toLowerCase()),
    password: column.password().min(1),
    bio: column.text().default(''),
    /** A picture's address, which is how the API sets one. */
    image: column.string(2000).default(''),
    /** An upload's name in storage. It wins over `image`. */
    avatar: column.string().nullable().guarded(),
    isAdmin: column.boolean().default(false).guarded().hidden(),
    isBanned: column.boolean().default(false).guarded(),
  },
  { timestamps: true, globalScopes: { notBanned: (query) => query.where('isBanned', false) } },
) {
  relations() {
    return {
      articles: hasMany(Article, 'authorId'),
      favourites: belongsToMany(Article, Favourite, 'userId', 'articleId'),
      following: belongsToMany(User, Follow, 'followerId', 'followedId'),
      followers: belongsToMany(User, Follow, 'followedId', 'followerId'),
    }
  }
}

/** The condition that a table's `author_id` is a user whom the scope lets through. */
export function hasVisibleAuthor(): Sql {
  return sql`author_id in (${User.select('id')})`
}
