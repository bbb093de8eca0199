import { type Page, Pagination } from '../../pagination/index.js'
import type { Children, JSX } from '../../view/index.js'
import { type Count, countText } from '../records/counting.js'

interface PagerProps {
  readonly records: Page<unknown>
  readonly count: Count
  readonly label?: string
  readonly children?: Children
}

/** Where a page is in its list, and the way to the others. */
export function Pager({ records, count, label, children }: PagerProps): JSX.Element {
  const { from, to } = records.meta
  return (
    <div class="panel-foot">
      <div class="d-flex flex-wrap align-items-center gap-2">
        <span class="muted">
          {from !== null && `${from.toLocaleString('en')}–${to?.toLocaleString('en')} of `}
          {countText(count)} {count.total === 1 ? 'record' : 'records'}
        </span>
        {children}
      </div>
      <Pagination of={records} label={label} />
    </div>
  )
}
