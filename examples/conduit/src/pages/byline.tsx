import type { JSX } from 'corvel'
import type { Article, User } from '../models.js'

export type ArticleWithAuthor = Article & { author: User }

const day = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

export function Byline({ article: { author, createdAt } }: { article: ArticleWithAuthor }): JSX.Element {
  return (
    <p class="byline">
      <strong>{author.username}</strong> · <time datetime={createdAt.toISOString()}>{day.format(createdAt)}</time>
    </p>
  )
}
