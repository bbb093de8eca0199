import type { JSX } from '../../view/index.js'
import { withQuery } from '../paths.js'
import type { Row } from '../records/row.js'
import { LinkButton } from './link-button.js'

/** A row's View and Edit buttons. Saving returns to `back`. */
export function RowLinks({
  row,
  canEdit,
  back,
}: {
  row: Row
  canEdit: boolean | undefined
  back: string
}): JSX.Element {
  return (
    <>
      <LinkButton href={row.url()} icon="eye" label="View" of={row.title} look="icon" />
      <LinkButton
        href={canEdit && withQuery(String(row.url('/edit')), { return: back })}
        icon="pencil"
        label="Edit"
        of={row.title}
        look="icon"
      />
    </>
  )
}
