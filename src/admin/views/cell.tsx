import type { ModelColumn } from '../../orm/index.js'
import { truncate } from '../../support/index.js'
import type { JSX } from '../../view/index.js'
import type { Row } from '../records/row.js'
import type { Site } from '../site.js'
import { display } from './format.js'

interface ValueProps {
  readonly site: Site
  readonly row: Row
  readonly column: ModelColumn
  /** Cuts longer text. */
  readonly length?: number
}

/** One value. A foreign key is a link to what it refers to. */
export function Value({ site, row, column, length = Number.POSITIVE_INFINITY }: ValueProps): JSX.Element {
  const value = row.get(column.name)
  if (value === null) return <span class="text-body-secondary fst-italic">NULL</span>
  const text = truncate(display(value), length)
  const link = row.linkFrom(column.name, site)
  return link ? <a href={link}>{text}</a> : <span>{text}</span>
}
