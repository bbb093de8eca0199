import { createHash } from 'node:crypto'
import type { Children, JSX } from '../../view/index.js'
import { titleOf } from './http-error.js'

/** What a client is told of an error. These are the props of an error page. */
export interface Problem {
  readonly status: number
  readonly code: string
  readonly message: string
  /** Messages by field, for a failed validation. */
  readonly errors?: Readonly<Record<string, readonly string[]>>
  /** For a fault of the server's: the id that its log line has. */
  readonly requestId?: string
}

const STYLE = `
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
  main { max-width: 36rem; margin: 18vh auto; padding: 0 1rem; overflow-wrap: anywhere }
  main.wide { max-width: 64rem; margin: 2rem auto }
  h1 { margin: 0 0 .5rem; font-size: 1.75rem; line-height: 1.2 }
  h2 { margin: 2rem 0 .5rem; font-size: 1rem }
  small { font-size: 1rem; font-weight: 600; opacity: .7 }
  pre { margin: 0; padding: 1rem; overflow-x: auto; font-size: .8125rem; border-radius: .5rem; background: #8882 }
  mark { color: inherit; font-weight: 700; background: #f443 }`

/** The built-in pages need nothing from the app, which may be the very thing that is broken. */
export const ERROR_PAGE_POLICY = `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'; frame-ancestors 'none'`

export function ErrorDocument({
  title,
  isWide,
  children,
}: {
  title: string
  isWide?: boolean
  children: Children
}): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title}</title>
        <style dangerouslySetInnerHTML={{ __html: STYLE }} />
      </head>
      <body>
        <main class={isWide ? 'wide' : undefined}>{children}</main>
      </body>
    </html>
  )
}

export function ErrorPage({ status, message, errors, requestId }: Problem): JSX.Element {
  const faults = Object.values(errors ?? {}).flat()
  return (
    <ErrorDocument title={titleOf(status)}>
      <small>{status}</small>
      <h1>{titleOf(status)}</h1>
      {errors ? (
        <ul>
          {faults.map((text) => (
            <li>{text}</li>
          ))}
        </ul>
      ) : (
        <p>{message}</p>
      )}
      {requestId && (
        <p>
          If you report this, quote <code>{requestId}</code>.
        </p>
      )}
    </ErrorDocument>
  )
}
