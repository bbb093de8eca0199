import type { Children, JSX } from '../../view/index.js'
import type { Resource } from '../resources/resource.js'
import { ROOT, type Site } from '../site.js'
import { Document, Logo } from './document.js'

interface ShellProps {
  readonly site: Site
  readonly title: string
  /** The resource that the page belongs to. */
  readonly active?: Resource
  /** The steps between the home page and this one. */
  readonly trail?: readonly { readonly label: string; readonly url: string }[]
  readonly children: Children
}

export function Shell({ site, title, active, trail, children }: ShellProps): JSX.Element {
  return (
    <Document title={`${title} · ${site.title}`}>
      <a class="visually-hidden-focusable" href="#content">
        Skip to the content
      </a>
      <header class="topbar bg-body border-bottom">
        <a class="navbar-brand d-flex align-items-center gap-2 fw-semibold text-truncate" href={ROOT}>
          <Logo /> {site.title}
        </a>
        {site.signOutUrl && (
          <form method="post" action={site.signOutUrl}>
            <button type="submit" class="btn btn-sm btn-outline-secondary text-nowrap">
              Sign out
            </button>
          </form>
        )}
      </header>
      <div class="frame">
        <details class="d-lg-none bg-body border-bottom">
          <summary class="px-3 py-2">Tables</summary>
          <Menu site={site} active={active} />
        </details>
        <div class="sidebar d-none d-lg-block bg-body border-end">
          <Menu site={site} active={active} />
        </div>
        <main id="content" class="content">
          {trail && (
            <nav aria-label="Breadcrumb">
              <ol class="breadcrumb small mb-2">
                {[{ label: 'Home', url: ROOT }, ...trail].map(({ label, url }) => (
                  <li class="breadcrumb-item">
                    <a href={url}>{label}</a>
                  </li>
                ))}
                <li class="breadcrumb-item active text-truncate" aria-current="page">
                  {title}
                </li>
              </ol>
            </nav>
          )}
          {children}
        </main>
      </div>
    </Document>
  )
}

function Menu({ site, active }: Pick<ShellProps, 'site' | 'active'>): JSX.Element {
  return (
    <nav class="nav nav-pills flex-column flex-nowrap p-2" aria-label="Tables">
      {site.resources.map((resource) => (
        <a
          class={resource === active ? 'nav-link active text-truncate' : 'nav-link link-body-emphasis text-truncate'}
          href={resource.url}
          aria-current={resource === active ? 'page' : undefined}
        >
          {resource.label}
        </a>
      ))}
    </nav>
  )
}
