import type { JSX } from 'corvel'
import { type CursorPage, Pagination } from 'corvel/pagination'
import type { Preview } from '../reading.js'
import { articleUrl, Byline, FavouriteButton, Tags } from './parts.js'

export type Feed = CursorPage<Preview>

export function Articles({ feed }: { feed: Feed }): JSX.Element {
  return (
    <>
      {feed.data.length === 0 && <p class="nothing">There are no articles here yet.</p>}
      <div>
        {feed.data.map((article) => (
          <article class="preview">
            <Byline author={article.author} at={article.createdAt}>
              <FavouriteButton article={article} />
            </Byline>
            <h2>
              <a href={articleUrl(article)}>{article.title}</a>
            </h2>
            <p>{article.description}</p>
            <Tags names={article.tagList} />
          </article>
        ))}
      </div>
      <Pagination of={feed} infinite />
    </>
  )
}
