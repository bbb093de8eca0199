import type { JSX } from '../../view/index.js'
import { ROOT, type Site } from '../site.js'
import { Shell } from './shell.js'

export function ProblemPage({ site, status, message }: { site: Site; status: number; message: string }): JSX.Element {
  const title = status === 404 ? 'Not found' : 'That did not work'
  return (
    <Shell site={site} title={title}>
      <h1 class="h3">{title}</h1>
      <p class="text-break">{message}</p>
      <a href={ROOT}>See all tables</a>
    </Shell>
  )
}
