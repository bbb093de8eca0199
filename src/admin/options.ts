import type { Database } from '../database/index.js'
import type { Context, Middleware, Routes } from '../http/index.js'
import type { Awaitable } from '../support/index.js'
import { isRule, type Rule } from './access/rule.js'
import { faultsOfWidgets, type Widget } from './dashboard/widget.js'
import { unknownKeys } from './resources/check.js'
import type { ResourceDefinition } from './resources/definition.js'
import { THEMES, type Theme } from './shell/themes.js'
import type { AnyAuth } from './sign-in/password.js'

/** A page of the app's own, in the sidebar. */
export interface CustomPage {
  /** It is served at `/admin/pages/<path>`. */
  readonly path: string
  readonly label: string
  readonly can?: Rule
  /** Their paths are under the page's. A view draws itself in `<AdminPage>`. */
  readonly routes: Routes
}

export interface AdminOptions {
  readonly resources: readonly ResourceDefinition[]
  /** Says whether a request may use the admin. Without it, everyone is denied. */
  readonly authorize?: (context: Context) => Awaitable<boolean>
  /** What `createAuth()` gave. The admin then has a sign-in page, and knows its users' names. */
  readonly auth?: AnyAuth
  /** The visitor's name, for the menu and the audit trail. Default: their name in `auth`, or else their address. */
  readonly user?: (context: Context) => Awaitable<string>
  /** Without `auth`: shows a button that posts here. */
  readonly signOutUrl?: string
  /** Middleware to run before `authorize`. */
  readonly use?: readonly Middleware[]
  /** Refuses every write. */
  readonly readOnly?: Rule
  /** Who may open the pages that belong to no resource. Default: whoever may use the admin. */
  readonly can?: { readonly activity?: Rule; readonly options?: Rule; readonly jobs?: Rule }
  /** Default "Admin". */
  readonly title?: string
  /** For a visitor who has chosen none. Default `classic`. */
  readonly theme?: Theme
  /** Default: made from the resources. */
  readonly dashboard?: readonly Widget[]
  readonly pages?: readonly CustomPage[]
  /** Where the audit trail is kept. Default: the app's database. */
  readonly audit?: Database
}

const OPTIONS: readonly (keyof AdminOptions)[] = [
  'resources',
  'authorize',
  'auth',
  'user',
  'signOutUrl',
  'use',
  'readOnly',
  'can',
  'title',
  'theme',
  'dashboard',
  'pages',
  'audit',
]

/** All that is wrong with the options, apart from the resources' own. */
export function* faultsOfOptions(options: AdminOptions): Generator<string> {
  const { resources, authorize, readOnly, can, theme, dashboard = [], pages = [] } = options
  yield* unknownKeys('admin()', options, OPTIONS)
  yield* unknownKeys('can', can, ['activity', 'options', 'jobs'])
  if (!Array.isArray(resources) || resources.some((each) => typeof each?.model !== 'function' || !each.options))
    yield 'resources must be a list, such as [resource(User)].'
  if (authorize !== undefined && typeof authorize !== 'function') yield 'authorize must be a function.'
  if (![readOnly, ...Object.values(can ?? {})].every(isRule))
    yield 'readOnly, and each rule in can, must be true, false or a function.'
  if (theme !== undefined) yield* unknownKeys('the list of themes', { [theme]: true }, Object.keys(THEMES))
  yield* faultsOfWidgets(dashboard)
  for (const [index, page] of pages.entries()) {
    yield* unknownKeys(`the page "${page.path}"`, page, ['path', 'label', 'can', 'routes'])
    if (!/^[\w-]+$/.test(page.path ?? ''))
      yield `"${page.path}" cannot be a page's path. Use letters, digits and hyphens.`
    if (!page.label || !page.routes) yield `the page "${page.path}" needs a label and routes.`
    if (pages.findIndex(({ path }) => path === page.path) < index) yield `two pages have the path "${page.path}".`
  }
}
