import { createHash } from 'node:crypto'
import type { JSX } from '../../view/index.js'
import { titleOf } from './http-error.js'

/** What a client is told of an error. */
export interface Problem {
  readonly status: number
  readonly code: string
  readonly message: string
  /** Messages by field, for a failed validation. */
  readonly errors?: Readonly<Record<string, readonly string[]>>
}

const STYLE = `
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
  main { max-width: 36rem; margin: 18vh auto; padding: 0 1.5rem; overflow-wrap: anywhere }
  h1 { margin: 0 0 .5rem; font-size: 1.75rem; line-height: 1.2 }
  small { font-size: 1rem; font-weight: 600; opacity: .7 }`

/** The page needs nothing from the app, which may be the very thing that is broken. */
export function policyFor(style: string): string {
  return `default-src 'none'; style-src 'sha256-${createHash('sha256').update(style).digest('base64')}'; frame-ancestors 'none'`
}

export const ERROR_PAGE_POLICY = policyFor(STYLE)

export function ErrorPage({ status, message, errors }: Problem): JSX.Element {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{titleOf(status)}</title>
        <style dangerouslySetInnerHTML={{ __html: STYLE }} />
      </head>
      <body>
        <main>
          <small>{status}</small>
          <h1>{titleOf(status)}</h1>
          {errors ? (
            <ul>
              {Object.values(errors)
                .flat()
                .map((text) => (
                  <li>{text}</li>
                ))}
            </ul>
          ) : (
            <p>{message}</p>
          )}
        </main>
      </body>
    </html>
  )
}
