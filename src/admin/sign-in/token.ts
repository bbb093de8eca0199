import {
  HttpError,
  type HttpRequest,
  type Middleware,
  type Reply,
  type Routes,
  redirect,
  route,
  securityHeaders,
  view,
} from '../../http/index.js'
import { isSameSecret, randomToken } from '../../support/index.js'
import { ROOT, SIGN_IN, SIGN_OUT } from '../paths.js'
import { POLICY } from '../shell/assets.js'
import { TokenPage } from './sign-in-page.js'

export interface TokenSignIn {
  /** Lets through only the requests that have the token, or the cookie that it was exchanged for. */
  readonly guard: Middleware
  readonly routes: Routes
  readonly signOutUrl: string
  /** The link that signs a browser in. */
  link(origin: string): string
}

/** A sign-in with one shared token, for an admin that has no users. */
export function tokenSignIn(token: string, title: string): TokenSignIn {
  // Cookies reach every port of a host, so this one holds a pass that dies with the process, and not the token.
  const pass = randomToken()
  const signedIn = (request: HttpRequest, target: string): Reply =>
    redirect(target).withCookie(cookieName(request), pass, { path: ROOT })
  const refused = (): Reply => view(TokenPage, { title, isRefused: true }).withStatus(401)

  const guard: Middleware = ({ request }, next) => {
    const bearer = /^Bearer (.+)$/i.exec(request.header('authorization') ?? '')?.[1]
    const offered = request.searchParams.get('token')
    if (isSameSecret(offered, token) && request.method === 'GET') {
      const rest = new URLSearchParams([...request.searchParams].filter(([name]) => name !== 'token'))
      return signedIn(request, rest.size > 0 ? `${request.path}?${rest}` : request.path)
    }
    if (isSameSecret(bearer, token) || isSameSecret(request.cookie(cookieName(request)), pass)) return next()
    if (request.wantsJson || bearer !== undefined) {
      throw new HttpError(401, 'Send the token as "Authorization: Bearer <token>".', {
        headers: { 'www-authenticate': 'Bearer' },
      })
    }
    return offered === null ? redirect(SIGN_IN) : refused()
  }

  const routes = route.group({ use: [securityHeaders({ csp: POLICY })] }, [
    route.get(SIGN_IN, () => view(TokenPage, { title, isRefused: false })),
    route.post(SIGN_IN, ({ body, request }) =>
      isSameSecret(Object(body).token, token) ? signedIn(request, ROOT) : refused(),
    ),
    route.post(SIGN_OUT, ({ request }) => redirect(SIGN_IN).withoutCookie(cookieName(request), { path: ROOT })),
  ])
  return {
    guard,
    routes,
    signOutUrl: SIGN_OUT,
    link: (origin) => `${origin}${ROOT}?token=${encodeURIComponent(token)}`,
  }
}

/** Two admins on one machine must not sign each other out. */
function cookieName(request: HttpRequest): string {
  return `corvel_admin_${/:(\d+)$/.exec(request.header('host') ?? '')?.[1] ?? 'default'}`
}
