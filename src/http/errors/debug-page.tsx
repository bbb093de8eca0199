import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { messageOf } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import { exchangeOf } from '../request/exchange.js'
import type { HttpRequest } from '../request/request.js'
import { ErrorDocument } from './error-page.js'

const LINES_AROUND = 6
const MAX_CAUSES = 5
const OWN_FOLDER = fileURLToPath(new URL('../..', import.meta.url))

interface Excerpt {
  readonly file: string
  readonly line: number
  readonly lines: readonly (readonly [number: number, text: string])[]
}

/** Source is shown where `env` says `development`. With no `env` at all, only to a browser on this machine. */
export function showsSource({ settings: { env }, incoming, host }: HttpRequest): boolean {
  if (env === 'development' || env === 'production') return env === 'development'
  const isRelayed = ['x-forwarded-for', 'x-real-ip', 'forwarded', 'via'].some((name) => name in incoming.headers)
  const isLocal =
    /^((::ffff:)?127\.|::1$)/.test(incoming.socket.remoteAddress ?? '::1') &&
    /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(host)
  return (env === undefined || env === 'test') && isLocal && !isRelayed
}

export function DebugPage({ error, request }: { error: unknown; request: HttpRequest }): JSX.Element {
  const excerpt = excerptOf(error)
  const { queries = [] } = request[exchangeOf]
  return (
    <ErrorDocument title={messageOf(error)} isWide>
      <small>
        {error instanceof Error ? error.name : 'Error'} in {request.method} {request.path}
      </small>
      <h1>{messageOf(error)}</h1>
      {excerpt && (
        <section>
          <h2>
            {excerpt.file}:{excerpt.line}
          </h2>
          <pre>
            {excerpt.lines.map(([number, text]) => {
              const line = `${String(number).padStart(4)}  ${text}\n`
              return number === excerpt.line ? <mark>{line}</mark> : line
            })}
          </pre>
        </section>
      )}
      <h2>Queries</h2>
      {queries.length > 0 ? (
        <pre>{queries.map(({ sql, ms }) => `${ms.toFixed(1).padStart(7)} ms  ${sql}\n`)}</pre>
      ) : (
        <p>None ran.</p>
      )}
      <h2>Stack</h2>
      <pre>{stacksOf(error).join('\n\nCaused by ')}</pre>
    </ErrorDocument>
  )
}

function stacksOf(error: unknown, depth = 0): string[] {
  if (!(error instanceof Error)) return [String(error)]
  return [
    error.stack ?? error.message,
    ...(error.cause === undefined || depth === MAX_CAUSES ? [] : stacksOf(error.cause, depth + 1)),
  ]
}

/** The lines around the first frame that is the app's own. */
function excerptOf(error: unknown): Excerpt | undefined {
  // The message comes first in a stack, and may hold a user's text that looks like a frame.
  const frames = error instanceof Error ? (error.stack ?? '').replace(error.message, '') : ''
  for (const [, place = '', digits] of frames.matchAll(/^\s+at (?:.*? \(|async )?(.+?):(\d+):\d+\)?$/gm)) {
    try {
      const file = place.startsWith('file:') ? fileURLToPath(place) : place
      if (/^node:|[/\\]node_modules[/\\]/.test(file) || file.startsWith(OWN_FOLDER) || !/\.[cm]?[jt]sx?$/.test(file))
        continue
      const line = Number(digits)
      const lines = readFileSync(file, 'utf8')
        .split(/\r?\n/)
        .map((text, index) => [index + 1, text] as const)
      return { file, line, lines: lines.filter(([number]) => Math.abs(number - line) <= LINES_AROUND) }
    } catch {
      // A frame need not be a file.
    }
  }
  return undefined
}
