import { inject } from '../../container/index.js'
import { CorvelError, codeOf, Logger, messageOf } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { json } from '../replies/json.js'
import type { Reply } from '../replies/reply.js'
import { view } from '../replies/view.js'
import type { HttpRequest } from '../request/request.js'
import { ERROR_PAGE_POLICY, ErrorPage, type Problem } from './error-page.js'
import { HttpError } from './http-error.js'

/** The one place where something thrown becomes a reply. */
export function errorReply(error: unknown, request: HttpRequest): Reply {
  const { status, ...problem } = problemOf(error, request.settings.isProduction)
  if (status >= 500) report(error, request)
  const reply = request.takesJsonErrors
    ? json(problem)
    : view(ErrorPage, { status, ...problem }).withHeader('content-security-policy', ERROR_PAGE_POLICY)
  return reply.withStatus(status).withHeaders({
    ...(error instanceof HttpError && error.headers),
    vary: 'Accept, X-Requested-With',
    'cache-control': 'no-store',
  })
}

export function report(error: unknown, { id, method, path }: HttpRequest): void {
  inject(Logger).error(messageOf(error), { requestId: id, method, path, err: error })
}

function problemOf(error: unknown, isProduction: boolean): Problem {
  const status = error instanceof CorvelError ? error.status : 500
  if (status >= 500 && isProduction) {
    return status === 503
      ? { status, code: 'E_UNAVAILABLE', message: 'The service is busy or unavailable. Try again shortly.' }
      : { status, code: 'E_INTERNAL', message: 'Something went wrong on our side.' }
  }
  const problem = { status, code: codeOf(error) ?? 'E_INTERNAL', message: messageOf(error) }
  return error instanceof ValidationError ? { ...problem, errors: error.errors } : problem
}
