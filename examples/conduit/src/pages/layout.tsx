import type { Children, JSX } from 'corvel'

export function Layout({ title, children }: { title: string; children: Children }): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title} · Conduit</title>
        <link rel="icon" href="/assets/icon.svg" />
        <link rel="stylesheet" href="/assets/conduit.css" />
      </head>
      <body>
        <header class="masthead">
          <a href="/">Conduit</a>
        </header>
        <main>{children}</main>
        <footer>
          The writers and articles here are generated. Every page is <a href="?ajaxify">also JSON</a>.
        </footer>
      </body>
    </html>
  )
}
