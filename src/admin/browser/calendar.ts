import { Calendar, type EventApi, type EventInput, type EventSourceFuncArg } from '@fullcalendar/core'
import dayGrid from '@fullcalendar/daygrid'
import interaction, { Draggable } from '@fullcalendar/interaction'
import timeGrid from '@fullcalendar/timegrid'
import { call, type Mount, part, withParameters } from './dom.js'
import { notify } from './shell.js'

const DAY_MS = 86_400_000

interface Item {
  readonly title: string
  readonly url: string
  readonly version: string
  readonly start: string | null
  readonly end: string | null
  readonly canMove: boolean
}

interface Column {
  readonly name: string
  readonly isDay: boolean
}

interface Options {
  readonly month: string
  readonly url: string
  readonly start: Column
  readonly end?: Column
}

export const mount: Mount = (element, signal) => {
  const options: Options = JSON.parse(element.dataset.options ?? '')
  const { start, end } = options
  // A day that ends a record is part of it, whereas the calendar's end is the moment after.
  const overhang = start.isDay && end?.isDay ? DAY_MS : 0
  const eventOf = (item: Item): EventInput => ({
    title: item.title,
    url: item.url,
    start: item.start ?? undefined,
    end: item.end ? new Date(Date.parse(item.end) + overhang) : undefined,
    allDay: start.isDay || (!item.end && item.start?.includes('T00:00:00.000')),
    startEditable: item.canMove,
    durationEditable: item.canMove && end !== undefined,
    extendedProps: { item },
  })
  const textOf = ({ isDay }: Column, time: number): string =>
    new Date(time).toISOString().slice(0, isDay ? 10 : undefined)

  const save = async (event: EventApi, revert: () => void): Promise<boolean> => {
    const { url, version, title } = event.extendedProps.item as Item
    const values = {
      [start.name]: textOf(start, Number(event.start)),
      ...(end && event.end && { [end.name]: textOf(end, Number(event.end) - overhang) }),
    }
    try {
      await call(url, 'PATCH', { ...values, _version: version })
      notify('success', `Moved “${title}”.`)
      return true
    } catch (error) {
      revert()
      notify('error', (error as Error).message)
      return false
    } finally {
      calendar.refetchEvents()
    }
  }

  const calendar = new Calendar(part(element, '[data-calendar]'), {
    plugins: [dayGrid, timeGrid, interaction],
    timeZone: 'UTC',
    initialDate: new Date().toISOString().startsWith(options.month) ? new Date() : `${options.month}-01`,
    headerToolbar: { start: 'title', end: 'dayGridMonth,timeGridWeek,timeGridDay today prev,next' },
    buttonText: { today: 'Today', month: 'Month', week: 'Week', day: 'Day' },
    height: 680,
    dayMaxEvents: true,
    fixedWeekCount: false,
    navLinks: true,
    eventDisplay: 'block',
    eventTimeFormat: { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' },
    editable: true,
    droppable: true,
    allDayMaintainDuration: true,
    eventAllow: ({ allDay }) => allDay || !start.isDay,
    async events({ startStr, endStr }: EventSourceFuncArg) {
      const { events, isCut } = await call<{ events: Item[]; isCut: boolean }>(
        withParameters(options.url, { start: startStr, end: endStr }),
      )
      part(element, '[data-cut]').hidden = !isCut
      return events.map(eventOf)
    },
    // A day is named by its date alone, which would hide its records from a screen reader.
    dayCellDidMount: ({ el }) => el.removeAttribute('aria-labelledby'),
    eventSourceFailure: ({ message }) => notify('error', message),
    eventDrop: ({ event, revert }) => save(event, revert),
    eventResize: ({ event, revert }) => save(event, revert),
    async eventReceive({ event, revert, draggedEl }) {
      if (await save(event, revert)) draggedEl.remove()
      event.remove()
    },
    datesSet({ view }) {
      const month = view.currentStart.toISOString().slice(0, 7)
      if (month !== options.month || location.search.includes('month='))
        history.replaceState(history.state, '', withParameters(location.href, { month }))
      // Its arrows are images with no names, in buttons that have them.
      for (const icon of element.querySelectorAll('.fc-icon')) icon.setAttribute('aria-hidden', 'true')
    },
  })
  calendar.render()
  const eventData = ({ dataset }: HTMLElement): EventInput => ({
    title: JSON.parse(dataset.event ?? '').title,
    extendedProps: { item: JSON.parse(dataset.event ?? '') },
  })
  const toDo = new Draggable(element, { itemSelector: '[data-event]', eventData })
  const resizes = new ResizeObserver(() => calendar.updateSize())
  resizes.observe(element)
  signal.addEventListener('abort', () => {
    resizes.disconnect()
    toDo.destroy()
    calendar.destroy()
  })
}
