import { type Children, Flash, Form, layoutData } from 'corvel'
import { auth } from '../auth.js'
import { env } from '../env.js'

export const visitor = layoutData(() => auth.user())

export function Layout({ title, children }: { title: string; children: Children }) {
  const user = visitor.value
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title} · ${env.APP_NAME}`}</title>
        <link rel="icon" href="/assets/icon.svg" />
        <link rel="stylesheet" href="/bootstrap/bootstrap.min.css" />
        <link rel="stylesheet" href="/assets/app.css" />
      </head>
      <body>
        <nav class="navbar border-bottom mb-4">
          <div class="container col-lg-7 gap-3">
            <a class="navbar-brand fw-semibold me-auto" href="/">
              {env.APP_NAME}
            </a>
            {user?.isAdmin && <a href="/admin">Admin</a>}
            {user ? (
              <Form action="/logout" name="sign-out">
                <button type="submit" class="btn btn-outline-secondary btn-sm">
                  Sign out
                </button>
              </Form>
            ) : (
              <a href="/login">Sign in</a>
            )}
          </div>
        </nav>
        <main class="container col-lg-7 pb-5">
          <Flash />
          <h1 class="h2 mb-3">{title}</h1>
          {children}
        </main>
      </body>
    </html>
  )
}
