import Tooltip from 'bootstrap/js/src/tooltip.js'
import { type Mount, on, part } from './dom.js'

const TOAST_MS = 6000
const root = document.documentElement
let sidebarScroll = 0

/** In a cookie, so that the server draws the next page right at once. */
function remember(name: string, value: string): void {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `corvel_admin_${name}=${value}; path=/admin; max-age=31536000; samesite=lax`
}

export const sidebar: Mount = (element, signal) => {
  element.scrollTop = sidebarScroll
  element.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' })
  signal.addEventListener('abort', () => {
    sidebarScroll = element.scrollTop
  })
}

export const collapse: Mount = (button) => {
  button.ariaExpanded = String(root.dataset.sidebar !== 'collapsed')
  button.addEventListener('click', () => {
    root.dataset.sidebar = root.dataset.sidebar === 'collapsed' ? 'open' : 'collapsed'
    button.ariaExpanded = String(root.dataset.sidebar === 'open')
    remember('sidebar', root.dataset.sidebar)
  })
}

export const themes: Mount = (form) => {
  form.addEventListener('submit', (event) => {
    event.preventDefault()
    const button = event.submitter as HTMLButtonElement
    // The old sheet stays until the new one has loaded, so that the page is never bare.
    const next = part<HTMLLinkElement>(document, '#theme').cloneNode() as HTMLLinkElement
    next.setAttribute('href', button.dataset.href ?? '')
    next.addEventListener('load', () => {
      for (let old = next.previousElementSibling; old?.id === 'theme'; old = next.previousElementSibling) old.remove()
      if (!next.isConnected) return
      Object.assign(root.dataset, { theme: button.value, bsTheme: button.dataset.mode })
      document.dispatchEvent(new Event('corvel:theme'))
    })
    ;[...document.querySelectorAll('#theme')].at(-1)?.after(next)
    for (const each of form.querySelectorAll('button')) each.ariaPressed = String(each === button)
    remember('theme', button.value)
  })
}

export const toast: Mount = (element) => {
  part(element, 'button').addEventListener('click', () => element.remove())
  if (element.dataset.kind === 'success') setTimeout(() => element.remove(), TOAST_MS)
}

export function notify(kind: 'success' | 'error', message: string): void {
  const template = part<HTMLTemplateElement>(document, '.toasts template')
  const element = document.importNode(part(template.content, `[data-kind=${kind}]`), true)
  part(element, 'span').textContent = message
  template.before(element)
  toast(element, new AbortController().signal)
}

export function menus(): void {
  const close = (keep?: Node): void => {
    for (const menu of document.querySelectorAll<HTMLDetailsElement>('.menu[open]'))
      menu.open = keep !== undefined && menu.contains(keep)
  }
  document.addEventListener('click', (event) => close(event.target as Node))
  document.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') close()
    if (event.key !== '/' || (event.target as Element).closest('input, textarea, select, [contenteditable]')) return
    event.preventDefault()
    document.getElementById('search-all')?.focus()
  })
  document.addEventListener('turbo:fetch-request-error', () => notify('error', 'The server cannot be reached.'))
}

export function tooltips(): void {
  let shown: { element: HTMLElement; tooltip: Tooltip } | undefined
  const hide = (): void => {
    shown?.tooltip.dispose()
    shown = undefined
  }
  const show = (element: HTMLElement): void => {
    if (shown?.element === element) return
    hide()
    shown = {
      element,
      tooltip: new Tooltip(element, { title: element.dataset.tip, trigger: 'manual', animation: false }),
    }
    shown.tooltip.show()
  }
  on('pointerover', '[data-tip]', (element, event) => event.pointerType === 'mouse' && show(element))
  on('focusin', '[data-tip]:focus-visible', show)
  on('pointerout', '[data-tip]', (element, event) => element.contains(event.relatedTarget as Node) || hide())
  for (const name of ['focusout', 'pointerdown', 'keydown', 'turbo:before-render'])
    document.addEventListener(name, hide)
}
