import { Request } from '../../http/index.js'
import type { Children, JSX } from '../../view/index.js'
import { assetUrl } from './assets.js'
import { currentTheme, THEMES, type Theme } from './themes.js'

interface DocumentProps {
  readonly title: string
  /** For a visitor who has chosen none. */
  readonly theme?: Theme | undefined
  readonly children: Children
}

export function Document({ title, theme: fallback, children }: DocumentProps): JSX.Element {
  const theme = currentTheme(fallback)
  const isCollapsed = Request.cookie('corvel_admin_sidebar') === 'collapsed'
  return (
    <html
      lang="en"
      data-theme={theme}
      data-bs-theme={THEMES[theme]}
      data-sidebar={isCollapsed ? 'collapsed' : undefined}
    >
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <meta name="turbo-root" content="/admin" />
        <meta name="turbo-cache-control" content="no-cache" />
        <meta name="turbo-prefetch" content="false" />
        <title>{title}</title>
        <link rel="icon" href={assetUrl('icon.svg')} />
        <link id="theme" rel="stylesheet" href={assetUrl(`themes/${theme}.css`)} data-turbo-track="reload" />
        <link rel="stylesheet" href={assetUrl('admin.css')} data-turbo-track="reload" />
        <script type="module" src={assetUrl('admin.js')} data-turbo-track="reload" />
      </head>
      <body>{children}</body>
    </html>
  )
}

export function Logo(): JSX.Element {
  return <img src={assetUrl('icon.svg')} alt="" width="28" height="28" />
}

/** A page for a visitor who has not been let in: one card, and no navigation. */
export function Gate({ title, site, theme, children }: DocumentProps & { readonly site: string }): JSX.Element {
  return (
    <Document title={`${title} · ${site}`} theme={theme}>
      <main class="gate">
        <p class="gate-brand">
          <Logo /> {site}
        </p>
        <div class="panel p-4">
          <h1 class="h4 mb-3">{title}</h1>
          {children}
        </div>
      </main>
    </Document>
  )
}
