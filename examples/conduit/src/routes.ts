import { route, view, web } from 'corvel'
import { Article } from './models.js'
import { ArticlePage } from './pages/article-page.js'
import { FeedPage } from './pages/feed-page.js'

export const routes = [
  route.assets('/assets', new URL('../public/', import.meta.url)),
  route.group({ use: [web()] }, [
    route.get('/', async () =>
      view(FeedPage, { articles: await Article.newestFirst().with('author').paginate({ perPage: 10 }) }),
    ),
    route.get('/articles/:slug', async ({ params }) =>
      view(ArticlePage, { article: await Article.where('slug', params.slug).with('author').firstOrFail() }),
    ),
  ]),
]
