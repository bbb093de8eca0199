import { HttpError, type Middleware, type Routes, redirect, route, view } from '../../http/index.js'
import { ValidationError } from '../../validation/index.js'
import { ROOT, returnUrl, SIGN_IN, SIGN_OUT, withQuery } from '../paths.js'
import { textsSentAs } from '../replies.js'
import type { Site } from '../site.js'
import { PasswordPage } from './sign-in-page.js'

/** What the admin uses of an `Auth`, whatever its model. */
export interface AnyAuth {
  readonly username: string
  user(): Promise<object | null>
  userOrFail(): Promise<object>
  attempt(credentials: never): Promise<unknown>
  signOut(): Promise<void>
}

export async function nameOfUser(auth: AnyAuth): Promise<unknown> {
  return Reflect.get(await auth.userOrFail(), auth.username)
}

/** A sign-in page for the app's own users. */
export function passwordSignIn(
  auth: AnyAuth,
  { title, options: { theme } }: Site,
): { guard: Middleware; routes: Routes } {
  const { username } = auth
  const guard: Middleware = async ({ request }, next) => {
    if (request.wantsJson || /^(?!basic )/i.test(request.header('authorization') ?? 'basic ')) await auth.userOrFail()
    if (await auth.user()) return next()
    return redirect(
      withQuery(SIGN_IN, { return: request.method === 'GET' && request.url !== ROOT ? request.url : undefined }),
    )
  }
  const routes = [
    route.get(SIGN_IN, ({ request }) =>
      view(PasswordPage, {
        title,
        theme,
        username,
        action: withQuery(SIGN_IN, { return: returnUrl(request.searchParams) }),
      }),
    ),
    route.post(SIGN_IN, async ({ request }) => {
      const [name, password, remember] = [username, 'password', 'remember'].map(
        (key) => textsSentAs(request, key)[0] ?? '',
      )
      await auth.attempt({ [username]: name, password, remember: remember === 'true' } as never).catch((error) => {
        // Too many tries are told of in the form, like a wrong password.
        throw error instanceof HttpError && !request.wantsJson
          ? new ValidationError({ [username]: error.message })
          : error
      })
      return redirect(returnUrl(request.searchParams) ?? ROOT)
    }),
    route.post(SIGN_OUT, async () => {
      await auth.signOut()
      return redirect(SIGN_IN)
    }),
  ]
  return { guard, routes }
}
