import { driver } from 'driver.js'

/** A step is left out where the page does not show its element. */
const STEPS: readonly (readonly [selector: string, title: string, description: string])[] = [
  ['.sidebar', 'Your data', 'Each table has a list here. Open one to search, filter, edit or export it.'],
  ['[popovertarget=sidebar]', 'Your data', 'This menu has a list for each table.'],
  ['.topbar .search-box', 'Search everything', 'One box looks in every table. Press / to reach it from anywhere.'],
  ['.stat', 'Figures', 'A tile leads to its records.'],
  ['.is-arrangeable .box', 'Make it yours', 'Drag a box by its handle, collapse it or close it. It will stay so.'],
  ['.tabs[aria-label=Views]', 'Other views', 'The same records, with the same filters, shown another way.'],
  ['.toolbar', 'Find records', 'Search, filter and choose columns. It is all in the address, so you can bookmark it.'],
  ['.records .tick', 'Many at once', 'Tick some rows to act on them together.'],
  ['.facts', 'One record', 'Its values are here, and the records that belong to it are below.'],
  ['.page-head .buttons:not(:has([data-tour]))', 'Actions', 'What you may do here is beside the title.'],
  ['#themes', 'Nine themes', 'Choose one, light or dark. It is remembered.'],
  ['#account', 'That is all', 'You can take this tour again from here, on any page.'],
]

export function startTour(): void {
  for (const menu of document.querySelectorAll<HTMLDetailsElement>('.menu')) menu.open = false
  const steps = STEPS.flatMap(([selector, title, description]) => {
    const element = [...document.querySelectorAll(selector)].find((each) => each.checkVisibility())
    return element ? { element, popover: { title, description } } : []
  })
  const tour = driver({
    steps,
    showProgress: true,
    stagePadding: 4,
    nextBtnText: 'Next',
    prevBtnText: 'Back',
    disableActiveInteraction: true,
  })
  document.addEventListener('turbo:before-render', () => tour.destroy(), { once: true })
  tour.drive()
}
