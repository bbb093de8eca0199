import type { Page } from '../../pagination/index.js'
import type { JSX } from '../../view/index.js'
import type { Permitted } from '../actions/action.js'
import { type Action, actionUrl } from '../actions/action.js'
import { Empty } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { LinkButton } from '../components/link-button.js'
import { Menu } from '../components/menu.js'
import { Pager } from '../components/pager.js'
import { RecordsTable } from '../components/records-table.js'
import { RowLinks } from '../components/row-links.js'
import type { Count } from '../records/counting.js'
import type { Row } from '../records/row.js'
import { Kept, type Offers, withoutFilters } from './filters.js'
import { ListFrame } from './list-frame.js'
import type { ListState } from './state.js'

const PAGE_SIZES = [20, 50, 100]

interface ListProps {
  readonly state: ListState
  readonly offers: Offers
  readonly records: Page<Row>
  readonly count: Count
  readonly permitted: ReadonlyMap<Row, Permitted>
}

export function ListPage({ state, offers, records, count, permitted }: ListProps): JSX.Element {
  const { grant } = state
  const here = grant.access.context.request.url
  const actions = [
    ...new Map([...permitted.values()].flatMap((each) => each.actions).map((action) => [action.name, action])).values(),
  ]
  const buttons = (row: Row): JSX.Element => {
    const { canEdit, actions = [] } = permitted.get(row) ?? {}
    return (
      <>
        <RowLinks row={row} canEdit={canEdit} back={here} />
        {actions
          .filter(({ isBuiltIn }) => isBuiltIn)
          .map((action) => (
            <LinkButton
              href={actionUrl(action, row, here)}
              icon={action.icon}
              label={action.label}
              of={row.title}
              look="icon"
              opens="dialog"
            />
          ))}
      </>
    )
  }
  return (
    <ListFrame state={state} offers={offers} page="" tools={<Columns state={state} />}>
      {actions.length > 0 && <BulkBar state={state} actions={actions} here={here} />}
      {records.data.length > 0 ? (
        <RecordsTable
          grant={grant}
          label={`${grant.resource.label} records`}
          rows={records.data}
          fields={state.shown}
          state={state}
          selectsFor={actions.length > 0 ? 'bulk' : undefined}
          buttons={buttons}
        />
      ) : (
        <NoRecords state={state} isPastEnd={count.total > 0} page="" />
      )}
      <Pager records={records} count={count}>
        {count.precision !== 'exact' && <a href={state.urlWith({ count: 'exact' })}>Count them</a>}
        {count.total > 20 && (
          <nav class="sizes" aria-label="Records on a page">
            {PAGE_SIZES.map((size) => (
              <a
                href={state.urlWith({ perPage: String(size) })}
                aria-label={`${size} on a page`}
                aria-current={size === records.meta.perPage ? 'true' : undefined}
              >
                {size}
              </a>
            ))}
          </nav>
        )}
      </Pager>
    </ListFrame>
  )
}

export function NoRecords({
  state,
  isPastEnd,
  page,
}: {
  state: ListState
  isPastEnd: boolean
  page: string
}): JSX.Element {
  const { grant, isNarrowed, isTrash } = state
  if (isPastEnd) return <Empty title="This page is past the end." />
  if (isNarrowed)
    return (
      <Empty icon="search" title="Nothing matches.">
        <a href={withoutFilters(state, page)}>Clear the search and the filters</a>
      </Empty>
    )
  if (isTrash) return <Empty icon="trash3" title="The trash is empty." />
  return (
    <Empty title="There is nothing here yet.">
      {grant.can('create') && <a href={`${grant.resource.url}/new`}>Add the first record</a>}
    </Empty>
  )
}

function Columns({ state }: { state: ListState }): JSX.Element {
  const { grant, shown } = state
  return (
    <Menu
      class="btn btn-plain"
      face={
        <>
          <Icon name="layout-three-columns" /> Columns
        </>
      }
    >
      <form action={grant.resource.url}>
        <Kept state={state} except={(name) => name === 'columns'} />
        <div class="menu-scroll">
          {grant.fields.map((field) => (
            <label class="menu-item">
              <input
                type="checkbox"
                class="form-check-input m-0"
                name="columns"
                value={field.name}
                checked={shown.includes(field)}
              />{' '}
              {field.label}
            </label>
          ))}
        </div>
        <button type="submit" class="btn btn-primary btn-sm w-100 mt-1">
          Show these
        </button>
      </form>
    </Menu>
  )
}

/** It is shown, by CSS alone, while a row is ticked. */
function BulkBar({
  state,
  actions,
  here,
}: {
  state: ListState
  actions: readonly Action[]
  here: string
}): JSX.Element {
  return (
    <form id="bulk" class="bulk" data-turbo-frame="dialog">
      <b data-selected>Selected</b>
      <input type="hidden" name="return" value={here} />
      {actions.map(({ name, label, icon, isDangerous }) => (
        <button
          type="submit"
          class={isDangerous ? 'btn btn-plain btn-sm is-danger' : 'btn btn-plain btn-sm'}
          formaction={`${state.grant.resource.url}/actions/${name}`}
        >
          <Icon name={icon} /> {label}
        </button>
      ))}
    </form>
  )
}
