import { Bus, Hits, redirect, route, view } from 'corvel'
import { z } from 'zod'
import { auth, policy } from '../auth.js'
import { Comment } from '../models/index.js'
import { ArticlePage } from '../pages/article-page.js'
import { EditorPage } from '../pages/editor-page.js'
import { articleUrl } from '../pages/parts.js'
import { Draft, PublishArticle, ReviseArticle } from '../publishing.js'
import { bySlug, remarksOf, storyOf } from '../reading.js'

/** A form has its tags in one field. */
const DraftForm = Draft.omit({ tagList: true })
  .extend({
    tags: z
      .string()
      .default('')
      .transform((text) => text.split(','))
      .pipe(Draft.shape.tagList.unwrap()),
  })
  .transform(({ tags, ...draft }) => ({ ...draft, tagList: tags }))

const bind = { article: bySlug }

export const articleRoutes = [
  route.get('/articles/:article', { bind }, async ({ params: { article } }) => {
    Hits.record(article)
    const comments = await remarksOf(await article.related('comments').orderBy('id').get())
    return view(ArticlePage, { article: await storyOf(article), comments, hits: await Hits.count(article) })
  }),

  route.group({ prefix: '/articles', use: [auth.required()] }, [
    route.get('/new', () => view(EditorPage, {})),

    route.post('/', { body: DraftForm }, async ({ body }) => {
      const article = await Bus.dispatch(new PublishArticle(await auth.userOrFail(), body))
      return redirect(articleUrl(article))
        .with('success', 'Published.')
        .orJson({ article: await storyOf(article) }, 201)
    }),

    route.get('/:article/edit', { bind }, async ({ params: { article } }) => {
      await policy.authorize('change', article)
      return view(EditorPage, { article: await storyOf(article) })
    }),

    route.put('/:article', { bind, body: DraftForm }, async ({ params: { article }, body }) => {
      await policy.authorize('change', article)
      await Bus.dispatch(new ReviseArticle(article, body))
      return redirect(articleUrl(article))
        .with('success', 'Saved.')
        .orJson({ article: await storyOf(article) })
    }),

    route.delete('/:article', { bind }, async ({ params: { article } }) => {
      await policy.authorize('change', article)
      await article.delete()
      return redirect('/').with('success', 'The article was deleted.')
    }),

    route.post(
      '/:article/comments',
      { bind, body: Comment.createSchema.pick({ body: true }) },
      async ({ params: { article }, body }) => {
        const comment = await article.related('comments').create({ ...body, authorId: (await auth.userOrFail()).id })
        return redirect(`${articleUrl(article)}#comment-${comment.id}`).orJson({ comment }, 201)
      },
    ),

    route.delete('/:article/comments/:id', { bind }, async ({ params: { article, id } }) => {
      const comment = await article.related('comments').findOrFail(id)
      await policy.authorize('change', comment)
      await comment.delete()
      return redirect(articleUrl(article)).with('success', 'The comment was deleted.')
    }),

    route.post('/:article/favourite', { bind }, async ({ params: { article } }) => {
      await article.related('fans').attach(await auth.userOrFail())
      return redirect.back(articleUrl(article)).orJson({ article: await storyOf(article) })
    }),

    route.delete('/:article/favourite', { bind }, async ({ params: { article } }) => {
      await article.related('fans').detach(await auth.userOrFail())
      return redirect.back(articleUrl(article)).orJson({ article: await storyOf(article) })
    }),
  ]),
]
