import { route, web } from 'corvel'
import { site } from '../pages/layout.js'
import { accountRoutes } from './account.js'
import { articleRoutes } from './articles.js'
import { feedRoutes } from './feeds.js'

// A profile's picture may be on another site.
export const webRoutes = route.group({ use: [web({ csp: { 'img-src': ['https:'] } }), site] }, [
  feedRoutes,
  articleRoutes,
  accountRoutes,
])
