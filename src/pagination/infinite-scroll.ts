import { createHash } from 'node:crypto'

/**
 * Sent inline, so that `<Pagination infinite>` needs no asset route and works under any server.
 * It fetches the page that the "next" link names and moves that page's items into this one.
 * On any failure it stops, and leaves the links to the reader.
 */
export const INFINITE_SCROLL_SCRIPT = `(() => {
  const pager = document.currentScript.parentElement
  const nextOf = (element) => element?.querySelector('a[rel=next]')
  const listOf = (element) => {
    const { list } = element.dataset
    const found = list ? element.ownerDocument.querySelector(list) : element.previousElementSibling
    return found.querySelector(':scope > tbody, :scope > table > tbody') ?? found
  }
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.at(-1).isIntersecting || !nextOf(pager)) return
    observer.disconnect()
    const list = listOf(pager)
    list.setAttribute('aria-busy', 'true')
    try {
      const response = await fetch(nextOf(pager).href, { headers: { accept: 'text/html' } })
      if (!response.ok) return
      const page = new DOMParser().parseFromString(await response.text(), 'text/html')
      const twin = [...page.querySelectorAll('[data-corvel-infinite]')].find(
        (other) => other.dataset.corvelInfinite === pager.dataset.corvelInfinite,
      )
      if (!twin) return
      list.append(...listOf(twin).children)
      pager.querySelector('[role=status]').textContent = list.children.length + ' items shown'
      if (!nextOf(twin)) {
        if (!hadPrevious) pager.querySelector('nav').remove()
        else nextOf(pager).parentElement.remove()
        return
      }
      nextOf(pager).href = nextOf(twin).getAttribute('href')
      observer.observe(pager)
    } finally {
      list.removeAttribute('aria-busy')
    }
  }, { rootMargin: '400px' })
  const hadPrevious = pager.querySelector('a[rel=prev]') !== null
  for (const number of pager.querySelectorAll('a.page-link:not([rel])')) number.parentElement.remove()
  observer.observe(pager)
})()`

/** The `script-src` source that lets `<Pagination infinite>` run under a strict Content Security Policy. */
export const infiniteScrollHash = `'sha256-${createHash('sha256').update(INFINITE_SCROLL_SCRIPT).digest('base64')}'`
