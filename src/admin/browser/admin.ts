import { config } from '@hotwired/turbo'
import { confirmed, dialog } from './dialogs.js'
import { type Mount, on } from './dom.js'
import { form, markdown } from './forms.js'
import { related, selectAll, tidyQueries } from './lists.js'
import { collapse, menus, sidebar, themes, toast, tooltips } from './shell.js'

/** Each element with `data-widget` is brought to life by one of these. The large ones load when a page has them. */
const WIDGETS: Readonly<Record<string, Mount>> = {
  collapse,
  dialog,
  form,
  markdown,
  related,
  'select-all': selectAll,
  sidebar,
  themes,
  toast,
  arrange: lazily(() => import('./arrange.js')),
  calendar: lazily(() => import('./calendar.js')),
  chart: lazily(() => import('./chart.js')),
  picker: onceShown(lazily(() => import('./picker.js'))),
  uploads: lazily(() => import('./uploads.js')),
}

const mounted = new WeakSet<Element>()
let page = new AbortController()

function mountAll(): void {
  for (const element of document.querySelectorAll<HTMLElement>('[data-widget]')) {
    if (!mounted.has(element)) WIDGETS[element.getAttribute('data-widget') ?? '']?.(element, page.signal)
    mounted.add(element)
  }
}

function lazily(load: () => Promise<{ mount: Mount }>): Mount {
  return async (element, signal) => {
    const { mount } = await load()
    if (!signal.aborted) await mount(element, signal)
  }
}

/** A list does not pay for the pickers of its filters until those are opened. */
function onceShown(mount: Mount): Mount {
  return (element, signal) => {
    const drawer = element.closest('[popover]')
    if (!drawer) return mount(element, signal)
    drawer.addEventListener('toggle', () => mount(element, signal), { once: true })
  }
}

config.drive.progressBarDelay = 200
config.forms.confirm = confirmed
document.addEventListener('turbo:before-render', () => {
  page.abort()
  page = new AbortController()
})
for (const name of ['turbo:render', 'turbo:frame-render']) document.addEventListener(name, mountAll)
mountAll()
menus()
tooltips()
tidyQueries()

on('click', '[data-tour]', async () => (await import('./tour.js')).startTour())
on('click', '[data-slideshow]', async () => (await import('./lightbox.js')).openLightbox())
on('click', '[data-lightbox]', async (link, event) => {
  event.preventDefault()
  ;(await import('./lightbox.js')).openLightbox(link)
})
