import { Hits, now, Queue } from 'corvel'
import { admin, type ChartData, resource, type Widget } from 'corvel/admin'
import { auth } from './auth.js'
import { Article, Comment, Tag, User } from './models/index.js'
import { notifyFollowers } from './publishing.js'

const MONTHS = 6

const dashboard: Widget[] = [
  { type: 'stat', label: 'Articles', url: '/admin/data/articles', value: () => Article.count() },
  {
    type: 'stat',
    label: 'Drafts',
    url: '/admin/data/articles?filter[published_at][null]=1',
    value: () => Article.withoutGlobalScope('published').whereNull('publishedAt').count(),
  },
  { type: 'stat', label: 'Writers', url: '/admin/data/users', value: () => User.count() },
  {
    type: 'stat',
    label: 'Banned',
    url: '/admin/data/users?filter[is_banned]=true',
    value: () => User.withoutGlobalScope('notBanned').where('isBanned', true).count(),
  },
  { type: 'stat', label: 'Comments', url: '/admin/data/comments', value: () => Comment.count() },
  { type: 'line', label: 'Articles and comments by month', span: 8, data: byMonth },
  { type: 'donut', label: 'Articles by tag', span: 4, data: byTag },
  { type: 'stacked', label: 'Reads of the latest articles', refreshSeconds: 5, data: latestReads },
  { type: 'activity', label: 'Recent activity' },
]

export const backOffice = admin({
  title: 'Conduit',
  auth,
  authorize: async () => (await auth.userOrFail()).isAdmin,
  dashboard,
  resources: [
    resource(Article, {
      rows: (query) => query.withoutGlobalScopes(),
      list: ['title', 'authorId', 'publishedAt'],
      sort: '-publishedAt',
      fields: { body: { input: 'markdown' } },
      actions: {
        publish: {
          confirm: 'Readers will see them at once, and followers will be told.',
          can: ({ publishedAt }) => publishedAt === null,
          async run(articles) {
            for (const article of articles) {
              await article.update({ publishedAt: now() })
              await Queue.dispatch(notifyFollowers, { articleId: article.id })
            }
          },
        },
      },
    }),
    resource(Comment, { rows: (query) => query.withoutGlobalScopes(), sort: '-createdAt', calendar: false }),
    resource(Tag),
    resource(User, {
      // Banned users have vanished from everywhere but here.
      rows: (query) => query.withoutGlobalScope('notBanned'),
      list: ['avatar', 'username', 'email', 'isAdmin', 'isBanned', 'createdAt'],
      calendar: false,
      fields: {
        email: { visible: true },
        avatar: { input: 'image', editable: true },
        isAdmin: { label: 'Admin', visible: true, editable: true },
        isBanned: { label: 'Banned', editable: true },
      },
      actions: {
        ban: {
          confirm: 'They will vanish from the site, with their articles and comments.',
          can: ({ isBanned, isAdmin }) => !isBanned && !isAdmin,
          async run(users) {
            for (const user of users) await user.forceUpdate({ isBanned: true })
          },
        },
      },
    }),
  ],
})

async function byMonth(): Promise<ChartData> {
  const start = (ago: number): Date => new Date(Date.UTC(now().getUTCFullYear(), now().getUTCMonth() - ago))
  const months = Array.from(
    { length: MONTHS },
    (_, index) => [start(MONTHS - 1 - index), start(MONTHS - 2 - index)] as const,
  )
  const articles = months.map(([from, to]) =>
    Article.where('publishedAt', '>=', from).where('publishedAt', '<', to).count(),
  )
  const comments = months.map(([from, to]) =>
    Comment.where('createdAt', '>=', from).where('createdAt', '<', to).count(),
  )
  return {
    labels: months.map(([from]) => from.toLocaleDateString('en', { month: 'short', timeZone: 'UTC' })),
    series: [
      { label: 'Articles', values: await Promise.all(articles) },
      { label: 'Comments', values: await Promise.all(comments) },
    ],
  }
}

async function byTag(): Promise<ChartData> {
  const tags = await Tag.withCount('articles').orderBy('articlesCount', 'desc').limit(7).get()
  return {
    labels: tags.map(({ name }) => name),
    series: [{ label: 'Articles', values: tags.map(({ articlesCount }) => articlesCount) }],
  }
}

async function latestReads(): Promise<ChartData> {
  const articles = await Article.newestFirst().limit(5).get()
  const hits = await Promise.all(articles.map((article) => Hits.count(article)))
  return {
    labels: articles.map(({ title }) => title.slice(0, 12)),
    series: [
      { label: 'First reads', values: hits.map(({ visitors }) => visitors) },
      { label: 'Return visits', values: hits.map(({ visits, visitors }) => visits - visitors) },
    ],
  }
}
