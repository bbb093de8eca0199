import type { JSX } from '../../view/index.js'
import { Icon } from '../components/icon.js'
import { Menu } from '../components/menu.js'
import type { Offers } from '../lists/filters.js'
import { ListFrame } from '../lists/list-frame.js'
import type { ListState } from '../lists/state.js'
import type { Field } from '../resources/field.js'
import { dateFieldsOf } from './dates.js'

export interface CalendarEvent {
  readonly title: string
  readonly url: string | undefined
  readonly version: string
  /** As they are stored: a day, or an instant in ISO 8601. */
  readonly start: string | null
  readonly end: string | null
  readonly canMove: boolean
}

/** What the page's script is told of a date's column. */
export interface CalendarColumn {
  readonly name: string
  readonly isDay: boolean
}

interface CalendarProps {
  readonly month: string
  readonly events: readonly CalendarEvent[]
  readonly isCut: boolean
  readonly undated: readonly CalendarEvent[] | undefined
  readonly setting: {
    readonly state: ListState
    readonly offers: Offers
    readonly start: Field
    readonly end: Field | undefined
    readonly months: readonly [before: string, after: string]
  }
}

export function CalendarPage({ month, events, isCut, undated, setting }: CalendarProps): JSX.Element {
  const { state, offers, start, end, months } = setting
  const dates = dateFieldsOf(state.grant)
  const columnOf = ({ name, type }: Field): CalendarColumn => ({ name, isDay: type === 'date' })
  const options = {
    month,
    url: state.urlWith({ month: null }, '/calendar/events'),
    start: columnOf(start),
    end: end && columnOf(end),
  }
  const byDate = dates.length > 1 && (
    <Menu
      class="btn btn-plain"
      face={
        <>
          <Icon name="calendar3" /> {start.label}
        </>
      }
    >
      {dates.map((field) => (
        <a class="menu-item" href={state.urlWith({ date: field.name, month: null }, '/calendar')}>
          {field.label}
        </a>
      ))}
    </Menu>
  )
  return (
    <ListFrame state={state} offers={offers} page="/calendar" tools={byDate}>
      <div class="calendar" data-widget="calendar" data-options={JSON.stringify(options)}>
        <div class="min-w-0">
          <p class="callout is-warning" data-cut hidden={!isCut}>
            Only the first 1,000 records are shown. Use the filters, or a shorter view.
          </p>
          <div data-calendar />
          <div class="without-script">
            <nav class="d-flex justify-content-between mb-3" aria-label="Months">
              <a href={state.urlWith({ month: months[0] }, '/calendar')}>Earlier</a>
              <b>
                {new Date(`${month}-01`).toLocaleDateString('en', { month: 'long', year: 'numeric', timeZone: 'UTC' })}
              </b>
              <a href={state.urlWith({ month: months[1] }, '/calendar')}>Later</a>
            </nav>
            <ul class="results">
              {events.map(({ start, title, url }) => (
                <li>
                  <span class="muted">{start?.slice(0, 10)}</span> <a href={url}>{title}</a>
                </li>
              ))}
            </ul>
          </div>
          {start.type === 'instant' && <p class="muted small mt-2 mb-0">Times are in UTC.</p>}
        </div>
        {undated && (
          <section class="to-do" aria-label="To do">
            <h2 class="h6">To do</h2>
            <p class="muted small">
              {undated.length === 0
                ? 'Every record has a date.'
                : undated.some(({ canMove }) => canMove)
                  ? 'These have no date. Drag one onto a day.'
                  : 'These have no date.'}
            </p>
            <ul>
              {undated.map((event) => (
                <li data-event={event.canMove ? JSON.stringify(event) : undefined}>
                  {event.canMove && <Icon name="grip-vertical" />}
                  <a class="text-truncate" href={event.url} draggable={false}>
                    {event.title}
                  </a>
                </li>
              ))}
            </ul>
          </section>
        )}
      </div>
    </ListFrame>
  )
}
