import { inject } from '../../container/index.js'
import { Logger, messageOf } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { type Component, render } from '../../view/index.js'
import { json } from '../replies/json.js'
import { NEGOTIATED_BY, takesJsonErrors } from '../replies/negotiation.js'
import { text } from '../replies/plain.js'
import { RedirectReply } from '../replies/redirect.js'
import type { Reply } from '../replies/reply.js'
import { HTML, view } from '../replies/view.js'
import { exchangeOf } from '../request/exchange.js'
import type { HttpRequest } from '../request/request.js'
import { oldInputOf } from '../session/flash.js'
import { DebugPage, showsSource } from './debug-page.js'
import { ERROR_PAGE_POLICY, ErrorPage, type Problem } from './error-page.js'
import { HttpError } from './http-error.js'
import { ErrorRegistry } from './registry.js'

// All that a client is told of the server's own faults, in production.
const INTERNAL = { code: 'E_INTERNAL', message: 'Something went wrong on our side.' }
const PUBLIC_WORDS: Partial<Record<number, typeof INTERNAL>> = {
  503: { code: 'E_UNAVAILABLE', message: 'The service is busy or unavailable. Try again shortly.' },
  507: { code: 'E_DISK', message: 'The server could not store this. Its disk may be full.' },
}

/**
 * The one place where something thrown becomes a reply. The app's own pages are tried first; if they fail too,
 * it is called again with `isPlain`, and uses nothing of the app's.
 */
export function errorReply(error: unknown, request: HttpRequest, isPlain = false): Reply {
  const registry = isPlain ? new ErrorRegistry() : inject(ErrorRegistry)
  const problem = problemOf(error, request, registry)
  const { status, ...fields } = problem
  if (status >= 500 && !isPlain) report(error, request)

  const reply = takesJsonErrors(request)
    ? json(fields)
    : pageFor(error, request, problem, isPlain ? undefined : registry)
  if (reply instanceof RedirectReply) return reply
  const headers = {
    ...(error instanceof HttpError && error.headers),
    ...(problem.requestId && { 'x-request-id': problem.requestId }),
  }
  return reply
    .withStatus(reply.status ?? status)
    .withHeaders({ ...headers, vary: NEGOTIATED_BY, 'cache-control': 'no-store' })
}

export function report(error: unknown, { id, method, path }: HttpRequest): void {
  inject(Logger).error(messageOf(error), { requestId: id, method, path, err: error })
}

function problemOf(error: unknown, { settings, id }: HttpRequest, registry: ErrorRegistry): Problem {
  const status = registry.statusOf(error)
  if (status >= 500 && settings.env === 'production') {
    return { status, ...(PUBLIC_WORDS[status] ?? INTERNAL), requestId: id }
  }
  return {
    code: registry.codeOf(error),
    message: messageOf(error),
    ...registry.formsOf(error).json?.(error),
    ...(status >= 500 && { requestId: id }),
    status,
  }
}

function pageFor(error: unknown, request: HttpRequest, problem: Problem, registry: ErrorRegistry | undefined): Reply {
  const own = registry && (registry.formsOf(error).page?.(error, request) ?? backToForm(error, request))
  if (own) return own
  if (problem.status >= 500 && showsSource(request)) return builtIn(DebugPage, { error, request })
  const Page = registry?.pages[problem.status] ?? registry?.pages.default
  return Page ? view(Page, problem) : builtIn(ErrorPage, problem)
}

/** After a GET there is no form to go back to, and going back could come straight here again. */
function backToForm(error: unknown, request: HttpRequest): Reply | undefined {
  if (!(error instanceof ValidationError) || request.method === 'GET' || request.method === 'HEAD') return undefined
  const form = { name: request[exchangeOf].formFields?.name, errors: error.errors, old: oldInputOf(request) }
  return new RedirectReply(request.previous?.url ?? '/', {}, form)
}

function builtIn<Props extends object>(Page: Component<Props>, props: Props): Reply {
  return text(render(Page, props)).withHeaders({ 'content-type': HTML, 'content-security-policy': ERROR_PAGE_POLICY })
}
