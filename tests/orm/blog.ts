import {
  belongsTo,
  belongsToMany,
  column,
  hasMany,
  hasManyThrough,
  hasOne,
  model,
  morphedByMany,
  morphMany,
  morphOne,
  morphTo,
  morphToMany,
  planMigration,
  setDefaultConnection,
} from 'corvel/orm'
import { transform } from 'esbuild'
import { beforeAll, beforeEach } from 'vitest'

export class Team extends model('teams', { id: column.id(), name: column.string().unique() }) {
  relations() {
    return { users: hasMany(User, 'teamId'), articles: hasManyThrough(Article, User, 'teamId', 'authorId') }
  }
}

export class User extends model(
  'users',
  {
    id: column.id(),
    teamId: column.integer().references('teams').nullable(),
    bossId: column.integer().references('users', { onDelete: 'set null' }).nullable(),
    email: column.string(40).email().unique(),
    password: column.password().nullable(),
    notes: column.text().nullable().hidden(),
    settings: column.json().nullable(),
    karma: column.integer().min(0).default(0),
    isAdmin: column.boolean().default(false).guarded(),
    status: column.enum(['active', 'banned']).default('active'),
  },
  {
    timestamps: true,
    softDeletes: true,
    scopes: {
      inTeam: (q, id) => q.where('teamId', id),
      notable: (q) => q.where('karma', '>', 5).orWhere('isAdmin', true),
    },
    globalScopes: { notBanned: (q) => q.where('status', '!=', 'banned') },
    computed: { handle: (user) => user.email.split('@')[0] },
  },
) {
  relations() {
    return {
      team: belongsTo(Team, 'teamId'),
      boss: belongsTo(User, 'bossId'),
      reports: hasMany(User, 'bossId'),
      articles: hasMany(Article, 'authorId'),
      article: hasOne(Article, 'authorId'),
      notices: morphMany(Notice, 'subjectType', 'subjectId'),
      labels: morphToMany(Tag, Labelling, 'subjectType', 'subjectId', 'tagId'),
    }
  }
}

export class Article extends model(
  'articles',
  { id: column.id(), authorId: column.integer().references('users', { onDelete: 'cascade' }), title: column.string() },
  { softDeletes: true, morphName: 'story', scopes: { titled: (q, text) => q.whereContains('title', text) } },
) {
  relations() {
    return {
      author: belongsTo(User, 'authorId'),
      tags: belongsToMany(Tag, ArticleTag, 'articleId', 'tagId').withPivot(),
      notice: morphOne(Notice, 'subjectType', 'subjectId'),
      labels: morphToMany(Tag, Labelling, 'subjectType', 'subjectId', 'tagId'),
    }
  }
}

export class Tag extends model('tags', { id: column.id(), name: column.string().unique() }) {
  relations() {
    return {
      articles: belongsToMany(Article, ArticleTag, 'tagId', 'articleId'),
      labelled: morphedByMany(Article, Labelling, 'tagId', 'subjectType', 'subjectId'),
    }
  }
}

export class ArticleTag extends model('article_tag', {
  articleId: column.integer().references('articles', { onDelete: 'cascade' }).primary(),
  tagId: column.integer().references('tags').primary(),
  weight: column.integer().max(9).default(1),
}) {}

export class Labelling extends model('labellings', {
  subjectType: column.string(),
  subjectId: column.integer(),
  tagId: column.integer().references('tags'),
}) {}

export class Notice extends model('notices', {
  id: column.id(),
  subjectType: column.string(),
  subjectId: column.string(),
  text: column.text(),
}) {
  relations() {
    return { subject: morphTo([User, Article], 'subjectType', 'subjectId') }
  }
}

/** The migration that a plan's text stands for. */
export async function compile({ source }) {
  const { code } = await transform(source, { loader: 'ts', format: 'cjs' })
  const [module, database] = [{}, await import('corvel/database')]
  new Function('module', 'require', code)(module, () => database)
  return module.exports
}

export const createTables = async (db, ...models) => (await compile(await planMigration(db, models))).up(db)

/**
 * Gives each test the same rows. Team 1 has users 1, 2 (banned) and 3 (deleted); team 2 has user 4; team 3 has none.
 * User 1 is the boss of 2 and 4. Articles 1 to 3 are user 1's (3 is deleted), 4 is user 2's, and 5 and 6 are user 4's.
 */
export function useBlog(engine) {
  const models = [Notice, Labelling, ArticleTag, Tag, Article, User, Team]
  beforeAll(() => setDefaultConnection(engine.db))
  beforeEach(async () => {
    const { db } = engine
    for (const { table } of models) await db.schema.dropIfExists(table)
    await createTables(db, ...models)
    await db.table('teams').insert([{ name: 'red' }, { name: 'blue' }, { name: 'empty' }])
    await db.table('users').insert([
      { email: 'a@example.com', team_id: 1, karma: 10, notes: 'hush', settings: { theme: 'dark', a: [1], zz: 0 } },
      { email: 'b@example.com', team_id: 1, boss_id: 1, karma: 20, status: 'banned' },
      { email: 'c@example.com', team_id: 1, deleted_at: new Date() },
      { email: 'd@example.com', team_id: 2, boss_id: 1, is_admin: true },
    ])
    await db.table('articles').insert(
      [1, 1, 1, 2, 4, 4].map((author_id, index) => ({
        author_id,
        title: `title ${index + 1}`,
        deleted_at: index === 2 ? new Date() : null,
      })),
    )
    await db.table('tags').insert([{ name: 'x' }, { name: 'y' }, { name: 'z' }])
    await db.table('article_tag').insert(
      [
        [1, 1, 5],
        [1, 2, 1],
        [3, 1, 1],
        [5, 1, 2],
      ].map(([article_id, tag_id, weight]) => ({ article_id, tag_id, weight })),
    )
  })
}

export const ids = (records) => records.map(({ id }) => id)
