import type { JSX } from '../../view/index.js'
import type { Row } from '../records/row.js'
import type { Resource } from '../resources/resource.js'
import type { Site } from '../site.js'
import { Value } from './cell.js'
import { display } from './format.js'
import { Shell } from './shell.js'

export function RecordPage({ site, resource, record }: { site: Site; resource: Resource; record: Row }): JSX.Element {
  const title = `${resource.label} ${record.key.map(display).join(', ')}`
  return (
    <Shell site={site} title={title} active={resource} trail={[resource]}>
      <h1 class="h3 mb-3 text-break">{title}</h1>
      <dl class="card fields">
        {resource.columns.map((column) => (
          <div>
            <dt>{column.name}</dt>
            <dd>
              <Value site={site} row={record} column={column} />
            </dd>
          </div>
        ))}
      </dl>
    </Shell>
  )
}
