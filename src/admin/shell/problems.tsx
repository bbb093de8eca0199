import { App } from '../../app/index.js'
import { inject } from '../../container/index.js'
import { DatabaseError, ForeignKeyViolationError } from '../../database/index.js'
import { type Context, ErrorRegistry, HttpError, json, type Middleware, type Reply, view } from '../../http/index.js'
import { CorvelError, Logger } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { JSX } from '../../view/index.js'
import { Access } from '../access/access.js'
import { Empty } from '../components/empty.js'
import { inUse } from '../deleting/delete.js'
import { PAGES, ROOT } from '../paths.js'
import { isFromProgram } from '../replies.js'
import type { Site } from '../site.js'
import { AdminPage } from './admin-page.js'
import { Gate } from './document.js'
import { SignOut } from './top-bar.js'

const TITLES: Readonly<Record<number, string>> = { 403: 'Not allowed', 404: 'Not found', 500: 'Something went wrong' }

/** What the engine refuses of a table that we do not know, by a trigger or for want of a privilege, is no fault of the server's. */
export function asRefusal(error: unknown): unknown {
  if (error instanceof ForeignKeyViolationError) return inUse()
  if (!(error instanceof DatabaseError) || error.status !== 500) return error
  return new HttpError(422, `The database refused: ${error.message}`, { code: error.code, cause: error })
}

/** Shows an error in the admin's theme, beside the navigation, so that there is a way on. */
export function problemsInShell(site: Site): Middleware {
  return async (context, next) => {
    try {
      return await next()
    } catch (thrown) {
      const isApps = context.request.path.startsWith(`${PAGES}/`)
      // An app's own form goes back to its page, as it would anywhere.
      if (isApps && thrown instanceof ValidationError) throw thrown
      return problemReply(site, context, isApps ? thrown : asRefusal(thrown))
    }
  }
}

function problemReply(site: Site, context: Context, error: unknown): Reply {
  const { request } = context
  const status = inject(ErrorRegistry).statusOf(error)
  // A guest is sent to sign in, and a developer is better served by the page with the stack.
  if (request.wantsJson || status === 401 || (status >= 500 && inject(App).env !== 'production')) throw error
  if (status >= 500)
    inject(Logger).error(String(Object(error).message), {
      requestId: request.id,
      method: request.method,
      path: request.path,
      err: error,
    })

  const faults = error instanceof ValidationError ? Object.values(error.errors).flat() : [String(Object(error).message)]
  const message = status < 500 ? faults.join(' ') : `The fault is on our side. If you report it, quote ${request.id}.`
  if (!['GET', 'HEAD'].includes(request.method) && isFromProgram(request)) {
    const code = error instanceof CorvelError && status < 500 ? error.code : 'E_INTERNAL'
    return json({ code, message, ...(error instanceof ValidationError && { errors: error.errors }) }, status)
  }
  return view(ProblemPage, { site, status, message, isAdmitted: Access.isDecided(context) }).withStatus(status)
}

function ProblemPage({
  site,
  status,
  message,
  isAdmitted,
}: {
  site: Site
  status: number
  message: string
  isAdmitted: boolean
}): JSX.Element {
  const title = TITLES[Math.min(status, 500)] ?? 'That did not work'
  if (!isAdmitted) {
    return (
      <Gate title={title} site={site.title} theme={site.options.theme}>
        <p>{message}</p>
        {site.signOutUrl && <SignOut url={site.signOutUrl} class="btn btn-plain" />}
      </Gate>
    )
  }
  return (
    <AdminPage title={title}>
      <div class="panel">
        <Empty icon="exclamation-octagon" title={`Error ${status}`}>
          <p class="text-break">{message}</p>
          <a class="btn btn-primary" href={ROOT}>
            Go to the dashboard
          </a>
        </Empty>
      </div>
    </AdminPage>
  )
}
