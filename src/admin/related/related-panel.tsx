import { Form } from '../../http/index.js'
import type { Page } from '../../pagination/index.js'
import type { JSX } from '../../view/index.js'
import { actionUrl, type Permitted } from '../actions/action.js'
import { Icon } from '../components/icon.js'
import { LinkButton } from '../components/link-button.js'
import { Pager } from '../components/pager.js'
import { RecordsTable } from '../components/records-table.js'
import { RowLinks } from '../components/row-links.js'
import { filterName } from '../lists/state.js'
import { withQuery } from '../paths.js'
import { bareOffer, Choices } from '../pickers/choices.js'
import { Picker } from '../pickers/picker.js'
import { type Count, countText } from '../records/counting.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import type { Related } from './related.js'

/** One page of one of a record's relations. */
export interface Panel {
  readonly id: string
  readonly url: string
  readonly related: Related
  readonly fields: readonly Field[]
  readonly records: Page<Row>
  readonly count: Count
  readonly permitted: ReadonlyMap<Row, Permitted>
}

export function RelatedPanel({ panel, here }: { panel: Panel; here: string }): JSX.Element {
  const { id, related, fields, records, count, permitted } = panel
  const { relation, target, match, canCreate, canLink, canUnlink } = related
  const { label } = relation
  const back = `${here}#${id}`
  const action = withQuery(panel.url, { return: back })
  const matched = (name: (field: Field) => string): Record<string, string> =>
    Object.fromEntries(match?.map(([field, text]) => [name(field), text]) ?? [])

  const buttons = (row: Row): JSX.Element => {
    const { canEdit, actions = [] } = permitted.get(row) ?? {}
    const deletion = relation.kind === 'children' && actions.find(({ name }) => name === 'delete')
    return (
      <>
        <RowLinks row={row} canEdit={canEdit} back={back} />
        {canUnlink && (canEdit || relation.kind === 'pivot') && (
          <button
            type="submit"
            form={`${id}-unlink`}
            name="keys"
            value={row.key}
            class="icon-button"
            aria-label={`Unlink ${row.title}`}
            data-tip="Unlink"
          >
            <Icon name="x-lg" />
          </button>
        )}
        <LinkButton
          href={deletion && actionUrl(deletion, row, back)}
          icon="trash3"
          label="Delete"
          of={row.title}
          look="icon"
          opens="dialog"
        />
      </>
    )
  }

  return (
    <section id={id} class="panel mt-4" aria-label={label} data-widget="related">
      <div class="panel-head flex-wrap">
        <h2>
          {label} <span class="tag">{countText(count)}</span>
        </h2>
        <div class="buttons">
          {canLink && (
            <Form action={action} class="link-form">
              <div>
                <Picker
                  name="keys"
                  offer={bareOffer(new Choices(target))}
                  placeholder="Find one to link"
                  class="form-select form-select-sm"
                  aria-label={`Find in ${target.resource.label}`}
                />
              </div>
              <button type="submit" class="btn btn-plain">
                <Icon name="link-45deg" /> Link
              </button>
            </Form>
          )}
          <LinkButton
            href={match && count.total > 0 && withQuery(target.resource.url, matched(filterName))}
            icon="table"
            label="Open as a list"
          />
          <LinkButton
            href={
              canCreate &&
              withQuery(`${target.resource.url}/new`, { ...matched(({ name }) => `with[${name}]`), return: back })
            }
            icon="plus-lg"
            label="Add"
          />
        </div>
      </div>
      {canUnlink && <Form id={`${id}-unlink`} action={action} method="delete" />}
      {records.data.length > 0 && (
        <RecordsTable grant={target} label={`${label} records`} rows={records.data} fields={fields} buttons={buttons} />
      )}
      {(records.links.prev || records.links.next) && (
        <Pager records={records} count={count} label={`Pages of ${label}`} />
      )}
    </section>
  )
}
