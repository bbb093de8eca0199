import type { Children, JSX } from '../../view/index.js'
import { ROOT } from '../site.js'

export function Document({ title, children }: { title: string; children: Children }): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>{title}</title>
        <link rel="icon" href={`${ROOT}/assets/icon.svg`} />
        <link rel="stylesheet" href={`${ROOT}/assets/admin.css`} />
      </head>
      <body class="bg-body-tertiary">{children}</body>
    </html>
  )
}

export function Logo(): JSX.Element {
  return <img src={`${ROOT}/assets/icon.svg`} alt="" width="28" height="28" />
}
