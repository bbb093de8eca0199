import type { JSX } from 'corvel'
import { type Page, Pagination } from 'corvel/pagination'
import { type ArticleWithAuthor, Byline } from './byline.js'
import { Layout } from './layout.js'

export function FeedPage({ articles }: { articles: Page<ArticleWithAuthor> }): JSX.Element {
  return (
    <Layout title="Latest articles">
      <h1>Latest articles</h1>
      {articles.data.length === 0 && <p>There are no articles on this page.</p>}
      <div>
        {articles.data.map((article) => (
          <article class="preview">
            <Byline article={article} />
            <h2>
              <a href={`/articles/${encodeURIComponent(article.slug)}`}>{article.title}</a>
            </h2>
            <p>{article.description}</p>
          </article>
        ))}
      </div>
      <Pagination of={articles} />
    </Layout>
  )
}
