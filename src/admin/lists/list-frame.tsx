import type { Children, JSX } from '../../view/index.js'
import { dateFieldsOf } from '../calendar/dates.js'
import { Icon, type IconName } from '../components/icon.js'
import { LinkButton } from '../components/link-button.js'
import { AdminPage } from '../shell/admin-page.js'
import { FilterChips, FilterDrawer, Kept, type Offers } from './filters.js'
import type { ListState } from './state.js'

interface ListFrameProps {
  readonly state: ListState
  readonly offers: Offers
  readonly page: '' | '/calendar' | '/gallery'
  /** More for the toolbar. */
  readonly tools?: Children
  readonly children: Children
}

/** What the table, the calendar and the gallery have in common: they are three views of one list. */
export function ListFrame({ state, offers, page, tools, children }: ListFrameProps): JSX.Element {
  const { grant, isTrash } = state
  const { url, label, key, hasTrash } = grant.resource
  const here = { perPage: null, date: null, month: null, trash: null }
  const views: [label: string, icon: IconName, href: string, isCurrent: boolean, isThere: boolean][] = [
    ['Table', 'table', state.urlWith(here), page === '' && !isTrash, true],
    ['Calendar', 'calendar3', state.urlWith(here, '/calendar'), page === '/calendar', dateFieldsOf(grant).length > 0],
    [
      'Gallery',
      'images',
      state.urlWith(here, '/gallery'),
      page === '/gallery',
      key.length > 0 && grant.fields.some(({ input }) => input === 'image'),
    ],
    ['Trash', 'trash3', state.urlWith({ ...here, trash: '1' }), page === '' && isTrash, hasTrash],
  ]
  const offered = views.filter(([, , , , isThere]) => isThere)
  const actions = (
    <>
      <LinkButton
        href={grant.can('export') && state.urlWith({ perPage: null }, '/export.csv')}
        icon="download"
        label="Export"
        opens="download"
      />
      <LinkButton href={grant.can('import') && `${url}/import`} icon="upload" label="Import" />
      <LinkButton href={grant.can('create') && `${url}/new`} icon="plus-lg" label="New" look="primary" />
    </>
  )
  return (
    <AdminPage
      title={label}
      actions={actions}
      subtitle={key.length === 0 && 'Read-only, since no key tells its rows apart.'}
    >
      {offered.length > 1 && (
        <nav class="tabs" aria-label="Views">
          {offered.map(([name, icon, href, isCurrent]) => (
            <a href={href} aria-current={isCurrent ? 'page' : undefined}>
              <Icon name={icon} /> {name}
            </a>
          ))}
        </nav>
      )}
      <div class="panel">
        <div class="toolbar">
          <search class="search-box" aria-label={label}>
            <form action={url + page}>
              <Kept state={state} except={(name) => name === 'q'} />
              <Icon name="search" />
              <input
                type="search"
                name="q"
                value={state.search}
                placeholder={`Search ${label}`}
                aria-label={`Search ${label}`}
              />
            </form>
          </search>
          <button type="button" class="btn btn-plain ms-auto" popovertarget="filters">
            <Icon name="funnel" /> Filters {state.filters.length > 0 && <span class="tag">{state.filters.length}</span>}
          </button>
          {tools}
        </div>
        <FilterChips state={state} offers={offers} page={page} />
        {children}
      </div>
      <FilterDrawer state={state} offers={offers} page={page} />
    </AdminPage>
  )
}
