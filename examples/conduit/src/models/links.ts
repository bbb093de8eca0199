import { column, model } from 'corvel/orm'

const keyTo = (table: string) => column.integer().references(table, { onDelete: 'cascade' }).primary()

export class Tagging extends model('taggings', { articleId: keyTo('articles'), tagId: keyTo('tags') }) {}

export class Favourite extends model('favourites', { userId: keyTo('users'), articleId: keyTo('articles') }) {}

export class Follow extends model(
  'follows',
  { followerId: keyTo('users'), followedId: keyTo('users') },
  {
    validate: ({ followerId, followedId }) => ({
      followedId: followerId === followedId && 'You cannot follow yourself.',
    }),
  },
) {}
