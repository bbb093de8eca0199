import type { ModelColumn } from '../../orm/index.js'
import { type Page, Pagination } from '../../pagination/index.js'
import type { JSX } from '../../view/index.js'
import type { ListState } from '../records/list.js'
import type { Row } from '../records/row.js'
import type { Resource } from '../resources/resource.js'
import type { Site } from '../site.js'
import { Value } from './cell.js'
import { counted, display } from './format.js'
import { Shell } from './shell.js'

const CELL_LENGTH = 60
const NUMBERS = ['integer', 'bigint', 'float', 'decimal']

interface ListProps {
  readonly site: Site
  readonly resource: Resource
  readonly state: ListState
  readonly records: Page<Row>
}

export function ListPage(props: ListProps): JSX.Element {
  const { site, resource, state, records } = props
  const { total, from, to } = records.meta
  return (
    <Shell site={site} title={resource.label} active={resource} trail={[]}>
      <div class="d-flex flex-wrap justify-content-between align-items-center gap-2 mb-3">
        <h1 class="h3 mb-0 text-break">{resource.label}</h1>
        <Search resource={resource} state={state} />
      </div>
      {state.filters.map(({ column, text }) => (
        <a class="btn btn-sm btn-secondary mb-3 me-2" href={state.urlWith({ [`filter[${column.name}]`]: null })}>
          <span class="visually-hidden">Remove the filter </span>
          {column.name}: {text} <span aria-hidden="true">×</span>
        </a>
      ))}
      <div class="card overflow-hidden mb-3">
        {records.data.length > 0 ? (
          <Table {...props} />
        ) : (
          <p class="text-body-secondary text-center p-5 mb-0">
            {total > 0 ? 'This page is past the end.' : 'No records.'}
          </p>
        )}
      </div>
      <div class="d-flex flex-wrap justify-content-between align-items-baseline gap-2">
        <p class="text-body-secondary small">
          {from !== null && `${from.toLocaleString('en')}–${to?.toLocaleString('en')} of `}
          {counted(total, 'record')}
        </p>
        <Pagination of={records} />
      </div>
    </Shell>
  )
}

function Search({ resource, state }: Pick<ListProps, 'resource' | 'state'>): JSX.Element {
  const kept = new URLSearchParams(state.urlWith({ q: null }).slice(resource.url.length))
  return (
    <search>
      <form action={resource.url} class="input-group">
        {Array.from(kept, ([name, value]) => (
          <input type="hidden" name={name} value={value} />
        ))}
        <input
          type="search"
          name="q"
          value={state.search}
          class="form-control"
          aria-label={`Search ${resource.label}`}
        />
        <button type="submit" class="btn btn-primary">
          Search
        </button>
      </form>
    </search>
  )
}

function Table({ site, resource, state, records }: ListProps): JSX.Element {
  const alignment = ({ type }: ModelColumn): string | undefined => (NUMBERS.includes(type) ? 'text-end' : undefined)
  const hasPages = resource.primaryKey.length > 0
  return (
    // A box that scrolls must be reachable by keyboard.
    <section class="table-responsive" tabindex={0} aria-label={`${resource.label} records`}>
      <table class="table table-hover records mb-0">
        <thead>
          <tr>
            {hasPages && (
              <th scope="col" class="row-action">
                <span class="visually-hidden">Record</span>
              </th>
            )}
            {resource.columns.map((column) => {
              const direction = state.sort?.column === column ? state.sort.direction : undefined
              return (
                <th scope="col" class={alignment(column)} aria-sort={direction && `${direction}ending`}>
                  {resource.isSortable(column) ? (
                    <a href={state.urlWith({ sort: direction === 'asc' ? `-${column.name}` : column.name })}>
                      {column.name}
                    </a>
                  ) : (
                    column.name
                  )}
                </th>
              )
            })}
          </tr>
        </thead>
        <tbody>
          {records.data.map((row) => (
            <tr>
              {hasPages && (
                <td>
                  {row.url && (
                    <a href={row.url} aria-label={`View ${row.key.map(display).join(', ')}`}>
                      View
                    </a>
                  )}
                </td>
              )}
              {resource.columns.map((column) => (
                <td class={alignment(column)}>
                  <Value site={site} row={row} column={column} length={CELL_LENGTH} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  )
}
