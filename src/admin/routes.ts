import { HttpError, type Middleware, type Routes, route, view, web } from '../http/index.js'
import type { Model } from '../orm/index.js'
import { paginate } from '../pagination/index.js'
import { CorvelError } from '../support/index.js'
import { htmlOnly } from '../view/index.js'
import { parseKey } from './records/key.js'
import { listQuery, listState } from './records/list.js'
import { rowOf } from './records/row.js'
import { ROOT, type Site } from './site.js'
import { HomePage } from './views/home-page.js'
import { ListPage } from './views/list-page.js'
import { ProblemPage } from './views/problem-page.js'
import { RecordPage } from './views/record-page.js'

/** Every page of the admin. Each is JSON too. `guards` decide who may see them. */
export function adminRoutes(site: Site, guards: readonly Middleware[]): Routes {
  return route.group({ prefix: ROOT, use: [web(), noStore, ...guards, problemsInShell(site)] }, [
    route.get('/', () => view(HomePage, { resources: site.resources, site: htmlOnly(site) })),

    route.get('/data/:table', async ({ params, request }) => {
      const resource = site.findOrFail(params.table)
      const state = listState(resource, request.searchParams)
      const options = { perPage: request.searchParams.get('perPage') }
      const page = await listQuery(resource, state)
        .paginate(options)
        .catch(ifNothingCouldMatch(() => paginate<Model>([], options)))
      const records = page.map((record) => rowOf(resource, record))
      return view(ListPage, { records, resource, state: htmlOnly(state), site: htmlOnly(site) })
    }),

    route.get('/data/:table/rows/:key', async ({ params, request }) => {
      const resource = site.findOrFail(params.table)
      // The parts are split before they are decoded, so that one may hold a comma.
      const key = parseKey(resource, request.path.replace(/\/$/, '').replace(/.*\//, ''))
      const found =
        key === undefined
          ? null
          : await resource
              .query()
              .find(key)
              .catch(ifNothingCouldMatch(() => null))
      if (!found) throw new HttpError(404, `There is no such record in "${resource.name}".`)
      const record = rowOf(resource, found)
      return view(RecordPage, { record, version: record.version, resource, site: htmlOnly(site) })
    }),

    route.fallback(() => {
      throw new HttpError(404, 'The admin has no such page.')
    }),
  ])
}

/** The engine refused a value from the URL as one that its column could never hold. */
function ifNothingCouldMatch<Nothing>(nothing: () => Nothing): (error: unknown) => Nothing {
  return (error) => {
    if (error instanceof CorvelError && error.code === 'E_INVALID_VALUE') return nothing()
    throw error
  }
}

const noStore: Middleware = async (_, next) => (await next()).withHeader('cache-control', 'no-store')

/** Shows a client's mistake beside the navigation, so that there is a way on. */
function problemsInShell(site: Site): Middleware {
  return async ({ request }, next) => {
    try {
      return await next()
    } catch (error) {
      if (!(error instanceof CorvelError) || error.status >= 500 || request.wantsJson) throw error
      return view(ProblemPage, { site, status: error.status, message: error.message }).withStatus(error.status)
    }
  }
}
