import { type Context, HttpError, type Routes, route, view } from '../../http/index.js'
import { now } from '../../support/index.js'
import { htmlOnly } from '../../view/index.js'
import { grantFor } from '../access/access.js'
import { filterOffers } from '../lists/filters.js'
import { filteredQuery } from '../lists/query.js'
import { ListState } from '../lists/state.js'
import { rowsOf } from '../records/find.js'
import { columnOf } from '../records/matching.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { isChangeable } from '../writing/vetting.js'
import { type CalendarEvent, CalendarPage } from './calendar-page.js'
import { dateFieldsOf, endFieldOf } from './dates.js'

const MAX_EVENTS = 1000
const MAX_UNDATED = 50
const DAY = /^(?!0000)\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])/

export const calendarRoutes: Routes = [
  route.get('/data/:table/calendar', async (context) => {
    const calendar = new Calendar(context)
    const { state, start, end } = calendar
    const asked = `${context.request.searchParams.get('month')}-01`
    const month = (DAY.exec(asked)?.[0] ?? (await calendar.nearestDay())).slice(0, 7)
    const { events, isCut } = await calendar.between(`${month}-01`, `${monthAfter(month, 1)}-01`)
    const setting = {
      state,
      start,
      end,
      offers: await filterOffers(state),
      months: [monthAfter(month, -1), monthAfter(month, 1)] as const,
    }
    return view(CalendarPage, { month, events, isCut, undated: await calendar.undated(), setting: htmlOnly(setting) })
  }),

  route.get('/data/:table/calendar/events', (context) => {
    const [from, to] = ['start', 'end'].map((name) => DAY.exec(context.request.searchParams.get(name) ?? '')?.[0])
    if (!from || !to) throw new HttpError(400, 'Give start and end, as YYYY-MM-DD.')
    return new Calendar(context).between(from, to)
  }),
]

/** A list's records, by one of their dates. */
class Calendar {
  readonly state: ListState
  readonly start: Field
  readonly end: Field | undefined

  constructor(context: Pick<Context, 'request'>) {
    const grant = grantFor(context)
    const { searchParams } = context.request
    const dates = dateFieldsOf(grant)
    const start = searchParams.has('date') ? dates.find(({ name }) => name === searchParams.get('date')) : dates[0]
    if (!start) throw new HttpError(404, `"${grant.resource.label}" has no such calendar.`)
    this.state = new ListState(grant, searchParams)
    this.start = start
    this.end = endFieldOf(grant, start)
  }

  /** From the start of one day until the start of another. */
  async between(from: string, to: string): Promise<{ events: CalendarEvent[]; isCut: boolean }> {
    const { grant } = this.state
    const [start, end] = [columnOf(grant.resource, this.start), columnOf(grant.resource, this.end ?? this.start)]
    const query = filteredQuery(this.state).restrict((rows) =>
      rows.where(start, '<', to).where((any) => any.where(start, '>=', from).orWhere(end, '>=', from)),
    )
    const rows = await rowsOf(
      grant,
      query
        .unordered()
        .orderBy(start)
        .limit(MAX_EVENTS + 1),
    )
    return { events: await this.#eventsOf(rows.slice(0, MAX_EVENTS)), isCut: rows.length > MAX_EVENTS }
  }

  /** The to-do list. A column that cannot be NULL has none. */
  async undated(): Promise<CalendarEvent[] | undefined> {
    if (!this.start.column.nullable) return undefined
    const { grant } = this.state
    const query = filteredQuery(this.state).restrict((rows) => rows.whereNull(columnOf(grant.resource, this.start)))
    return this.#eventsOf(await rowsOf(grant, query.limit(MAX_UNDATED)))
  }

  /** Today, unless every record is before it or every record after: an empty month would be a poor start. */
  async nearestDay(): Promise<string> {
    const query = filteredQuery(this.state)
    const column = columnOf(this.state.grant.resource, this.start)
    const dayOf = (value: unknown): string | undefined =>
      DAY.exec(value instanceof Date ? value.toISOString() : String(value))?.[0]
    const today = now().toISOString().slice(0, 10)
    const [first = today, last = today] = [dayOf(await query.min(column)), dayOf(await query.max(column))]
    return [first, today, last].sort()[1] ?? today
  }

  async #eventsOf(rows: readonly Row[]): Promise<CalendarEvent[]> {
    const { grant } = this.state
    const dates = this.end ? [this.start, this.end] : [this.start]
    const events: CalendarEvent[] = []
    for (const row of rows) {
      const [start = null, end = null] = dates.map((field) => row.text(field) || null)
      const canMove =
        row.key !== undefined &&
        dates.every((field) => isChangeable(grant, field, row)) &&
        (await grant.allows('update', row.record))
      events.push({ title: row.title, url: row.url(), version: row.version, start, end, canMove })
    }
    return events
  }
}

function monthAfter(month: string, steps: number): string {
  const date = new Date(`${month}-01`)
  date.setUTCMonth(date.getUTCMonth() + steps)
  return date.toISOString().slice(0, 7)
}
