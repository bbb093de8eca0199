import { groupBy } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import type { Access } from '../access/access.js'
import { Icon, type IconName } from '../components/icon.js'
import { ROOT } from '../paths.js'
import { Logo } from './document.js'

/** On a narrow screen it is a popover, which opens without JavaScript. */
export function Sidebar({ access }: { access: Access }): JSX.Element {
  const path = access.context.request.path.replace(/\/?$/, '/')
  const link = (url: string, label: string, icon: IconName): JSX.Element => (
    <li>
      <a
        href={url}
        aria-current={(url === ROOT ? path === `${ROOT}/` : path.startsWith(`${url}/`)) ? 'page' : undefined}
      >
        <Icon name={icon} />
        <span class="text-truncate">{label}</span>
      </a>
    </li>
  )
  const groups = groupBy(
    access.grants,
    ({ resource }) => resource.options.group ?? (resource.definition.table?.kind === 'view' ? 'Views' : 'Data'),
  )
  return (
    <nav id="sidebar" class="sidebar" popover="auto" aria-label="Main" data-widget="sidebar">
      <a class="brand" href={ROOT}>
        <Logo /> <span class="text-truncate">{access.site.title}</span>
      </a>
      <ul>{link(ROOT, 'Dashboard', 'grid-1x2')}</ul>
      {Array.from(groups, ([group, grants]) => (
        <details open>
          <summary>{group}</summary>
          <ul>
            {grants.map(({ resource }) =>
              link(resource.url, resource.label, resource.key.length > 0 ? 'table' : 'eye'),
            )}
          </ul>
        </details>
      ))}
      {access.sections.length > 0 && (
        <details open>
          <summary>Site</summary>
          <ul>{access.sections.map(({ url, label, icon }) => link(url, label, icon))}</ul>
        </details>
      )}
    </nav>
  )
}
