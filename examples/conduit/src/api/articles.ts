import { Bus, json, route } from 'corvel'
import type { QueryOf } from 'corvel/orm'
import { z } from 'zod'
import { auth, policy } from '../auth.js'
import { type Article, Comment, Tag } from '../models/index.js'
import { Draft, PublishArticle, ReviseArticle } from '../publishing.js'
import { articlesWhere, bySlug, feedOf, previewsOf, remarksOf, storyOf } from '../reading.js'

const MAX_LIMIT = 100

const Slice = z.object({ limit: z.int().min(1).default(20), offset: z.int().min(0).default(0) })
const Filters = Slice.extend({
  tag: z.string().optional(),
  author: z.string().optional(),
  favorited: z.string().optional(),
})
const NewComment = Comment.createSchema.pick({ body: true })

const bind = { article: bySlug }

export const articleRoutes = [
  route.get('/tags', async () => ({ tags: await Tag.popular() })),
  route.get('/articles', { query: Filters }, ({ query }) => listed(articlesWhere(query), query)),
  route.get('/articles/:article', { bind }, ({ params }) => single(params.article)),
  route.get('/articles/:article/comments', { bind }, async ({ params }) => ({
    comments: await remarksOf(await params.article.related('comments').orderBy('id').get()),
  })),

  route.group({ prefix: '/articles', use: [auth.required()] }, [
    route.get('/feed', { query: Slice }, async ({ query }) => listed(feedOf(await auth.userOrFail()), query)),

    route.post('/', { body: z.object({ article: Draft }) }, async ({ body }) => {
      const article = await Bus.dispatch(new PublishArticle(await auth.userOrFail(), body.article))
      return json(await single(article), 201)
    }),

    route.put(
      '/:article',
      { bind, body: z.object({ article: Draft.partial() }) },
      async ({ params: { article }, body }) => {
        await policy.authorize('change', article)
        return single(await Bus.dispatch(new ReviseArticle(article, body.article)))
      },
    ),

    route.delete('/:article', { bind }, async ({ params: { article } }) => {
      await policy.authorize('change', article)
      await article.delete()
    }),

    route.post(
      '/:article/comments',
      { bind, body: z.object({ comment: NewComment }) },
      async ({ params: { article }, body }) => {
        const created = await article
          .related('comments')
          .create({ ...body.comment, authorId: (await auth.userOrFail()).id })
        const [comment] = await remarksOf([created])
        return { comment }
      },
    ),

    route.delete('/:article/comments/:id', { bind }, async ({ params: { article, id } }) => {
      const comment = await article.related('comments').findOrFail(id)
      await policy.authorize('change', comment)
      await comment.delete()
    }),

    route.post('/:article/favorite', { bind }, async ({ params: { article } }) => {
      await article.related('fans').attach(await auth.userOrFail())
      return single(article)
    }),

    route.delete('/:article/favorite', { bind }, async ({ params: { article } }) => {
      await article.related('fans').detach(await auth.userOrFail())
      return single(article)
    }),
  ]),
]

async function single(article: Article) {
  return { article: await storyOf(article) }
}

async function listed(query: QueryOf<Article>, { limit, offset }: z.output<typeof Slice>) {
  const articles = await query.limit(Math.min(limit, MAX_LIMIT)).offset(offset).get()
  return { articles: await previewsOf(articles), articlesCount: await query.count() }
}
