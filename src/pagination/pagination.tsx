import type { VNode } from 'preact'
import { INFINITE_SCROLL_SCRIPT } from './infinite-scroll.js'
import type { CursorPageMeta, Page, PageMeta, SimplePageMeta } from './page.js'

export interface PaginationProps {
  readonly of: Page<unknown, PageMeta | SimplePageMeta | CursorPageMeta>
  /** How many page numbers to show. Default 5. */
  readonly window?: number
  /** Names the list for screen readers. Give each paginator on a page its own. */
  readonly label?: string
  /**
   * Loads the next page as the reader nears the end, and adds its items to the element just before this one,
   * or to the element that a CSS selector names. Without JavaScript the links stay.
   */
  readonly infinite?: boolean | string
}

/** Previous, next and a sliding window of page numbers, in Bootstrap's markup. A lone page gets nothing. */
export function Pagination({ of: page, window = 5, label = 'Pages', infinite }: PaginationProps): VNode | null {
  const { links, meta } = page
  if (!links.prev && !links.next) return null

  const navigation = (
    <nav aria-label={label}>
      <ul class="pagination flex-wrap">
        <Step rel="prev" href={links.prev} text="Previous" />
        {'lastPage' in meta &&
          numbersAround(meta, window).map((number) => (
            <li class={number === meta.currentPage ? 'page-item active' : 'page-item'}>
              <a
                class="page-link"
                href={page.url(number)}
                aria-label={`Page ${number}`}
                aria-current={number === meta.currentPage ? 'page' : undefined}
              >
                {number}
              </a>
            </li>
          ))}
        <Step rel="next" href={links.next} text="Next" />
      </ul>
    </nav>
  )
  if (!infinite) return navigation

  return (
    <div data-corvel-infinite={page.parameter} data-list={infinite === true ? undefined : infinite}>
      <p role="status" class="visually-hidden" />
      {navigation}
      <script dangerouslySetInnerHTML={{ __html: INFINITE_SCROLL_SCRIPT }} />
    </div>
  )
}

function Step({ rel, href, text }: { rel: string; href: string | null; text: string }): VNode {
  return href ? (
    <li class="page-item">
      <a class="page-link" href={href} rel={rel}>
        {text}
      </a>
    </li>
  ) : (
    <li class="page-item disabled">
      <span class="page-link" aria-disabled="true">
        {text}
      </span>
    </li>
  )
}

function numbersAround({ currentPage, lastPage }: PageMeta, window: number): number[] {
  const length = Math.min(window, lastPage)
  const first = Math.max(1, Math.min(currentPage - Math.floor((length - 1) / 2), lastPage - length + 1))
  return Array.from({ length }, (_, step) => first + step)
}
