import { CorvelError, cors, HttpError, json, type Middleware, route, ValidationError } from 'corvel'
import { articleRoutes } from './articles.js'
import { userRoutes } from './users.js'

/** RealWorld has its own form of errors. */
const realWorldErrors: Middleware = async (_context, next) => {
  try {
    return await next()
  } catch (error) {
    if (!(error instanceof CorvelError) || error.status >= 500) throw error
    return json(
      { errors: { body: error instanceof ValidationError ? Object.values(error.errors).flat() : [error.message] } },
      error.status,
    )
  }
}

export const apiRoutes = route.group({ prefix: '/api', use: [cors({ origins: '*' }), realWorldErrors] }, [
  userRoutes,
  articleRoutes,
  route.fallback(() => {
    throw new HttpError(404, 'The API has no such call.')
  }),
])
