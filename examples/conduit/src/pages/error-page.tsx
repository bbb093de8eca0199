import type { JSX, Problem } from 'corvel'
import { Document } from './layout.js'

/** It needs no layout data, which a path with no route does not have. */
export function ErrorPage({ status }: Problem): JSX.Element {
  const title = status === 404 ? 'There is nothing here' : 'That is not yours to do'
  return (
    <Document title={title}>
      <main class="content nothing">
        <h1>{title}</h1>
        <a class="button" href="/">
          Go to the front page
        </a>
      </main>
    </Document>
  )
}
