import { type Children, Flash, type JSX, layoutData, Notifications, Options } from 'corvel'
import { auth } from '../auth.js'
import { siteOptions } from '../options.js'

export const site = layoutData(async () => {
  const user = await auth.user()
  const [name, tagline] = [await Options.get(siteOptions.name), await Options.get(siteOptions.tagline)]
  return { name, tagline, user, unread: user ? await Notifications.unreadCount(user) : 0 }
})

export function Document({ title, children }: { title: string; children: Children }): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title}</title>
        <link rel="icon" href="/assets/icon.svg" />
        <link rel="stylesheet" href="/assets/conduit.css" />
      </head>
      <body>{children}</body>
    </html>
  )
}

export function Layout({
  title,
  banner,
  children,
}: {
  title: string
  banner?: Children
  children: Children
}): JSX.Element {
  const { name, user, unread } = site.value
  return (
    <Document title={`${title} · ${name}`}>
      <header class="masthead">
        <a class="brand" href="/">
          {name}
        </a>
        {user ? (
          <nav>
            <a href="/notifications">Inbox {unread > 0 && <span class="count">{unread}</span>}</a>
            {user.isAdmin && <a href="/admin">Admin</a>}
            <a href="/settings">Settings</a>
            <a href={`/profiles/${encodeURIComponent(user.username)}`}>Profile</a>
            <a class="button" href="/articles/new">
              Write
            </a>
          </nav>
        ) : (
          <nav>
            <a href="/login">Sign in</a>
            <a class="button" href="/register">
              Sign up
            </a>
          </nav>
        )}
      </header>
      <main>
        {banner && <div class="banner">{banner}</div>}
        <div class="content">
          <Flash />
          {children}
        </div>
      </main>
      <footer>
        The demo writers and their articles are generated. Every page is <a href="?ajaxify">also JSON</a>.
      </footer>
    </Document>
  )
}
