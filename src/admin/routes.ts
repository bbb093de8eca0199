import { HttpError, type Middleware, type Routes, route, web } from '../http/index.js'
import { Access } from './access/access.js'
import { actionRoutes } from './actions/routes.js'
import { activityRoutes } from './audit/routes.js'
import { calendarRoutes } from './calendar/routes.js'
import { csvRoutes } from './csv/routes.js'
import { dashboardRoutes } from './dashboard/routes.js'
import { fileRoutes } from './files/routes.js'
import { formRoutes } from './forms/routes.js'
import { galleryRoutes } from './gallery/routes.js'
import { jobRoutes } from './jobs/routes.js'
import { listRoutes } from './lists/routes.js'
import { ACTIVITY, JOBS, OPTIONS, PAGES, ROOT } from './paths.js'
import { recordRoutes } from './related/routes.js'
import { searchRoutes } from './search/routes.js'
import { settingsRoutes } from './settings/routes.js'
import { assetRoutes, POLICY } from './shell/assets.js'
import { problemsInShell } from './shell/problems.js'
import { themeRoutes } from './shell/themes.js'
import { passwordSignIn } from './sign-in/password.js'
import type { Site } from './site.js'

/** Every page of the admin. Each is JSON too. */
export function adminRoutes(site: Site): Routes {
  const { auth, use = [], pages = [] } = site.options
  const signIn = auth && passwordSignIn(auth, site)
  const section = (url: string, routes: Routes): Routes => route.group({ prefix: url, use: [mayOpen(url)] }, routes)
  const resourceRoutes = [
    listRoutes,
    recordRoutes,
    formRoutes,
    actionRoutes,
    fileRoutes,
    csvRoutes,
    calendarRoutes,
    galleryRoutes,
  ]

  return [
    assetRoutes,
    route.group({ use: [web({ csp: POLICY }), noStore] }, [
      signIn?.routes ?? [],
      route.group({ use: [...use, ...(signIn ? [signIn.guard] : []), problemsInShell(site), admitted(site)] }, [
        themeRoutes,
        route.group({ use: [mayWrite] }, [
          route.group({ prefix: ROOT }, [dashboardRoutes, searchRoutes, resourceRoutes, route.fallback(noSuchPage)]),
          section(ACTIVITY, activityRoutes),
          section(OPTIONS, settingsRoutes),
          section(JOBS, jobRoutes),
          pages.map(({ path, routes }) => section(`${PAGES}/${path}`, routes)),
        ]),
      ]),
    ]),
  ]
}

function admitted(site: Site): Middleware {
  return async (context, next) => {
    if ((await site.options.authorize?.(context)) !== true) throw new HttpError(403, 'You may not use the admin.')
    await Access.decide(site, context)
    return next()
  }
}

function mayOpen(url: string): Middleware {
  return (context, next) => (Access.of(context).mayOpen(url) ? next() : noSuchPage())
}

const mayWrite: Middleware = (context, next) => {
  if (['GET', 'HEAD'].includes(context.request.method) || !Access.of(context).isReadOnly) return next()
  throw new HttpError(403, 'This admin is read-only.', { code: 'E_READ_ONLY' })
}

const noStore: Middleware = async (_, next) => (await next()).withHeader('cache-control', 'no-store')

function noSuchPage(): never {
  throw new HttpError(404, 'The admin has no such page.')
}
