import { belongsTo, belongsToMany, column, hasMany, model } from 'corvel/orm'

const id = column.id()

export class Team extends model('teams', { id, name: column.string() }) {
  relations() {
    return { users: hasMany(User, 'teamId') }
  }
}

export class User extends model(
  'users',
  {
    id,
    teamId: column.integer().nullable(),
    name: column.string().default(''),
    phone: column.string().default(''),
    email: column.string(),
    password: column.password(),
    isAdmin: column.boolean().default(false),
    status: column.enum(['active', 'banned']).default('active'),
  },
  { scopes: { inTeam: (query, team: number) => query.where('teamId', team) } },
) {
  relations() {
    return { articles: hasMany(Article, 'authorId') }
  }
}

export const columns = {
  id,
  authorId: column.integer(),
  teamId: column.integer().nullable(),
  title: column.string(),
  slug: column.string().default(''),
  body: column.text().default(''),
  photos: column.json().nullable(),
  status: column.enum(['draft', 'published']).default('draft'),
  isPublished: column.boolean().default(false),
  publishedAt: column.instant().nullable(),
}

export class Article extends model('articles', columns) {
  relations() {
    return { tags: belongsToMany(Tag, ArticleTag, 'articleId', 'tagId') }
  }
}

export class Tag extends model('tags', { id }) {}

class ArticleTag extends model('article_tag', {
  articleId: column.integer().primary(),
  tagId: column.integer().primary(),
  weight: column.integer().default(1),
}) {}

export class Artist extends model('artists', { id }) {
  relations() {
    return { albums: hasMany(Album, 'artistId') }
  }
}

export class Album extends model('albums', {
  id,
  artistId: column.integer(),
  title: column.string(),
  year: column.integer().nullable(),
}) {
  relations() {
    return { artist: belongsTo(Artist, 'artistId'), tracks: hasMany(Track, 'albumId') }
  }
}

class Track extends model('tracks', { id, albumId: column.integer(), price: column.float() }) {}

export class Order extends model('orders', { id }) {}
