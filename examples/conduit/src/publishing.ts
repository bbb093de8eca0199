import { Bus, Command, DB, job, Notifications, notification, now, type Provider, Queue } from 'corvel'
import { z } from 'zod'
import { Article, Tag, type User } from './models/index.js'

export const Draft = Article.createSchema
  .pick({ title: true, description: true, body: true })
  .extend({ tagList: z.array(z.string().trim().max(60)).max(20, 'An article has 20 tags at most.').optional() })

export type Draft = z.output<typeof Draft>

/** What a follower is told. */
export interface Announcement {
  readonly articleId: number
}

export const articlePublished = notification<Announcement, User>('article-published', {
  database: (announcement) => announcement,
})

export const notifyFollowers = job('notify-followers', async ({ articleId }: Announcement) => {
  const article = await Article.with('author.followers').find(articleId)
  await Notifications.send(articlePublished, { articleId }, article?.author?.followers ?? [])
})

export class PublishArticle extends Command<Article> {
  readonly author: User
  readonly draft: Draft

  constructor(author: User, draft: Draft) {
    super()
    this.author = author
    this.draft = draft
  }
}

export class ReviseArticle extends Command<Article> {
  readonly article: Article
  readonly changes: Partial<Draft>

  constructor(article: Article, changes: Partial<Draft>) {
    super()
    this.article = article
    this.changes = changes
  }
}

export const publishing: Provider = {
  boot(container) {
    return container.run(() => {
      // The job is part of the transaction, so followers hear only of an article that was saved.
      Bus.use((_command, next) => DB.transaction(next))

      Bus.handle(PublishArticle, async ({ author, draft: { tagList = [], ...values } }) => {
        const article = await author.related('articles').create({ ...values, publishedAt: now() })
        await setTags(article, tagList)
        await Queue.dispatch(notifyFollowers, { articleId: article.id })
        return article
      })

      Bus.handle(ReviseArticle, async ({ article, changes: { tagList, ...values } }) => {
        if (tagList) await setTags(article, tagList)
        return article.update(values)
      })
    })
  },
}

async function setTags(article: Article, names: readonly string[]): Promise<void> {
  const tags: Tag[] = []
  for (const name of new Set(names.filter(Boolean))) tags.push(await Tag.firstOrCreate({ name }))
  await article.related('tags').sync(tags)
}
