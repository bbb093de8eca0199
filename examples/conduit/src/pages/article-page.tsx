import type { JSX } from 'corvel'
import { type ArticleWithAuthor, Byline } from './byline.js'
import { Layout } from './layout.js'

export function ArticlePage({ article }: { article: ArticleWithAuthor }): JSX.Element {
  return (
    <Layout title={article.title}>
      <article class="story">
        <h1>{article.title}</h1>
        <Byline article={article} />
        <p class="lead">{article.description}</p>
        {article.body.split('\n\n').map((paragraph) => (
          <p>{paragraph}</p>
        ))}
      </article>
      <a href="/">← All articles</a>
    </Layout>
  )
}
