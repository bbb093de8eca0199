import type { JSX } from '../../view/index.js'
import type { Resource } from '../resources/resource.js'
import type { Site } from '../site.js'
import { counted } from './format.js'
import { Shell } from './shell.js'

export function HomePage({ site, resources }: { site: Site; resources: readonly Resource[] }): JSX.Element {
  return (
    <Shell site={site} title="Tables">
      <h1 class="h3 mb-1">Tables</h1>
      <p class="text-body-secondary">{counted(resources.length, 'table')}</p>
      <ul class="tiles list-unstyled">
        {resources.map(({ label, url, columns }) => (
          <li class="card">
            <div class="card-body">
              <h2 class="h6 mb-1 text-truncate">
                <a class="stretched-link text-decoration-none" href={url}>
                  {label}
                </a>
              </h2>
              <p class="small text-body-secondary text-truncate mb-0">{columns.map(({ name }) => name).join(', ')}</p>
            </div>
          </li>
        ))}
      </ul>
    </Shell>
  )
}
