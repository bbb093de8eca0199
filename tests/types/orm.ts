import { belongsTo, belongsToMany, column, factory, hasMany, type Json, model, modelTrait, morphTo } from 'corvel/orm'
import { type Page, paginate } from 'corvel/pagination'
import { expectTypeOf } from 'vitest'
import type { z } from 'zod'

class Team extends model('teams', { id: column.id(), name: column.string() }) {
  relations() {
    return { users: hasMany(User, 'teamId') }
  }
}

class User extends model(
  'users',
  {
    id: column.id(),
    teamId: column.integer().references('teams').nullable(),
    bossId: column.integer().nullable(),
    email: column.string().email().unique(),
    password: column.password(),
    notes: column.text().nullable().hidden(),
    settings: column.json<{ theme: string }>().nullable(),
    status: column.enum(['active', 'banned']).default('active'),
    isAdmin: column.boolean().default(false).guarded(),
  },
  {
    timestamps: true,
    softDeletes: true,
    scopes: { inTeam: (q, id: number) => q.where('teamId', id), writers: (q) => q.whereHas('articles') },
    globalScopes: { notBanned: (q) => q.where('status', '!=', 'banned') },
    computed: { handle: (user) => user.email.length },
    hooks: { beforeSave: (user) => expectTypeOf(user.createdAt).toEqualTypeOf<Date>() },
  },
) {
  relations() {
    return { team: belongsTo(Team, 'teamId'), boss: belongsTo(User, 'bossId'), articles: hasMany(Article, 'authorId') }
  }

  get shout(): string {
    return this.email.toUpperCase()
  }

  greet(this: User): Promise<number> {
    return this.related('articles').count()
  }
}

const Sluggable = modelTrait(
  'Sluggable',
  { slug: column.string().guarded() },
  {
    needs: { title: column.string() },
    scopes: { bySlug: (q, slug: string) => q.where('slug', slug) },
    hooks: { beforeCreate: (record) => Object.assign(record, { slug: record.title }) },
  },
)

class Article extends model(
  'articles',
  {
    id: column.bigId(),
    authorId: column.integer(),
    teamId: column.integer().default(1),
    title: column.string(),
    price: column.decimal().nullable(),
  },
  { traits: [Sluggable] },
) {
  relations() {
    return {
      author: belongsTo(User, 'authorId'),
      team: belongsTo(Team, 'teamId'),
      tags: belongsToMany(Tag, ArticleTag, 'articleId', 'tagId').withPivot(),
    }
  }
}

class Tag extends model('tags', {
  id: column.uuid().primary(),
  ownerType: column.string(),
  ownerId: column.integer(),
}) {
  relations() {
    return { owner: morphTo([User, Team], 'ownerType', 'ownerId') }
  }
}

class ArticleTag extends model('article_tag', {
  articleId: column.bigint(),
  tagId: column.uuid(),
  weight: column.integer(),
}) {}

const user = await User.findOrFail(1)

// Records are their own classes, with what was loaded beside them.
expectTypeOf(user).toEqualTypeOf<User>()
expectTypeOf(await User.inTeam(3).writers().withTrashed().where('status', 'active').get()).toEqualTypeOf<User[]>()
expectTypeOf(await User.with('articles', (q) => q.bySlug('a').limit(5)).first()).toEqualTypeOf<
  (User & { articles: Article[] }) | null
>()
expectTypeOf(await user.load('team')).toEqualTypeOf<User & { team: Team | null }>()
expectTypeOf((await Article.with('team').with('author').firstOrFail()).team).toEqualTypeOf<Team>()
expectTypeOf((await Article.with('author').firstOrFail()).author).toEqualTypeOf<User | null>()
expectTypeOf((await Tag.with('owner').firstOrFail()).owner).toEqualTypeOf<User | Team | null>()
expectTypeOf(
  (await Team.with('users.articles.tags').firstOrFail()).users[0]?.articles[0]?.tags[0]?.pivot.weight,
).toEqualTypeOf<number | undefined>()
expectTypeOf(
  (
    await Team.with('users', (q) => q.with('boss'))
      .with('users.team')
      .firstOrFail()
  ).users.map(({ boss, team }) => [boss, team] as const),
).toEqualTypeOf<(readonly [User | null, Team | null])[]>()
expectTypeOf((await Team.withCount('users').orderBy('usersCount').firstOrFail()).usersCount).toEqualTypeOf<number>()
expectTypeOf(await User.with('team').paginate()).toEqualTypeOf<Page<User & { team: Team | null }>>()
expectTypeOf(await paginate(User)).toEqualTypeOf<Page<User>>()
expectTypeOf(await Article.where('price', '>', 5).pluck('id')).toEqualTypeOf<bigint[]>()
expectTypeOf(user.status).toEqualTypeOf<'active' | 'banned'>()
expectTypeOf(user.settings).toEqualTypeOf<{ theme: string } | null>()

expectTypeOf((await Article.with('team').firstOrFail()).toJSON()).toEqualTypeOf<{
  id: string
  authorId: number
  teamId: number
  title: string
  price: string | null
  slug: string
  team: { id: number; name: string }
}>()
expectTypeOf<keyof Json<User>>().toEqualTypeOf<
  | 'id'
  | 'teamId'
  | 'bossId'
  | 'email'
  | 'settings'
  | 'status'
  | 'isAdmin'
  | 'createdAt'
  | 'updatedAt'
  | 'deletedAt'
  | 'handle'
>()

const NewUser = User.createSchema.pick({ email: true, password: true, status: true })
declare const body: z.output<typeof NewUser>
await User.create(body)
await Tag.create({ ownerType: 'users', ownerId: 1 })
await user.related('articles').create({ title: 'Hi', price: 1.5 })
await (await Article.firstOrFail()).related('tags').attach(['a'], { weight: 1 })
factory(User, ({ index }) => ({ email: `${index}`, teamId: factory(Team, {}) }), { admin: { isAdmin: true } })
  .state('admin')
  .has('articles', factory(Article, {}))

// @ts-expect-error a wrong column
User.where('emial', 'a')
// @ts-expect-error a wrong column
User.query().orderBy('team_id')
// @ts-expect-error a wrong column, inside a relation
User.with('articles', (q) => q.where('email', 'a'))
// @ts-expect-error a wrong value
User.where('status', 'away')
// @ts-expect-error a wrong value
User.where('email', 5)
// @ts-expect-error a wrong value
user.update({ teamId: '1' })
// @ts-expect-error a wrong scope argument
User.inTeam('3')
// @ts-expect-error a wrong scope argument
User.query().inTeam()
// @ts-expect-error a wrong global scope
User.withoutGlobalScope('banned')
// @ts-expect-error no soft deletes
Team.withTrashed()
// @ts-expect-error an unloaded relation
user.articles
// @ts-expect-error an unloaded relation, a level down
;(await Team.with('users').firstOrFail()).users[0]?.articles
// @ts-expect-error a wrong relation
User.with('articles.comments')
// @ts-expect-error a wrong relation
ArticleTag.with('anything')
// @ts-expect-error a column that was not selected
;(await User.select('id', 'email').firstOrFail()).status
// @ts-expect-error a missing required field
User.create({ email: 'a' })
// @ts-expect-error a missing required field
User.firstOrCreate({ email: 'a' })
await User.firstOrCreate({ email: 'a' }, { password: 'b' })
// @ts-expect-error a guarded column
Team.firstOrCreate({ name: 'a', isAdmin: true })
// @ts-expect-error an unknown field
Team.create({ name: 'a', size: 1 })
// @ts-expect-error a guarded column
user.update({ isAdmin: true })
// @ts-expect-error a hidden column in JSON
user.toJSON().password
// @ts-expect-error a hidden column in nested JSON
;(await Team.with('users').firstOrFail()).toJSON().users[0]?.notes
// @ts-expect-error a wrong state
factory(User, {}).state('admin')
// @ts-expect-error a wrong foreign key on the other model
hasMany(Article, 'userId')

class Misspelt extends model('misspelt', { id: column.id(), teamId: column.integer() }) {
  // @ts-expect-error a wrong foreign key on this model
  relations() {
    return { team: belongsTo(Team, 'taemId') }
  }
}
