import type { Children, JSX } from '../../view/index.js'
import type { Grant } from '../access/grant.js'
import type { ListState } from '../lists/state.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { Value } from './value.js'

interface RecordsTableProps {
  readonly grant: Grant
  readonly label: string
  readonly rows: readonly Row[]
  readonly fields: readonly Field[]
  /** Makes the headings sort. */
  readonly state?: ListState
  /** Gives each row a box to tick, in the form with this id. */
  readonly selectsFor?: string | undefined
  readonly buttons: (row: Row) => Children
}

export function RecordsTable({
  grant,
  label,
  rows,
  fields,
  state,
  selectsFor,
  buttons,
}: RecordsTableProps): JSX.Element {
  const isPlain = (field: Field): boolean =>
    !field.isFile && !grant.references.some((reference) => reference.fields.includes(field))
  const lead = [...grant.title, ...grant.resource.key].find((field) => fields.includes(field) && isPlain(field))
  const figures = fields.filter((field) => field.isNumber && isPlain(field) && !field.input && !field.column.primary)
  const alignment = (field: Field): string | undefined => (figures.includes(field) ? 'text-end' : undefined)
  return (
    // A box that scrolls must be reachable by keyboard.
    <section class="scroller" tabindex={0} aria-label={label}>
      <table class="records">
        <thead>
          <tr>
            {selectsFor && (
              <td class="tick">
                <input
                  type="checkbox"
                  class="form-check-input with-script"
                  aria-label="Select all"
                  data-widget="select-all"
                />
              </td>
            )}
            {fields.map((field) => {
              const direction = state?.sort?.field === field ? state.sort.direction : undefined
              return (
                <th scope="col" class={alignment(field)} aria-sort={direction && `${direction}ending`}>
                  {state && field.isSortable ? (
                    <a href={state.urlWith({ sort: direction === 'asc' ? `-${field.name}` : field.name })}>
                      {field.label}
                    </a>
                  ) : (
                    field.label
                  )}
                </th>
              )
            })}
            <th scope="col" class="row-buttons">
              <span class="visually-hidden">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {selectsFor && (
                <td class="tick">
                  {row.key !== undefined && (
                    <input
                      type="checkbox"
                      class="form-check-input"
                      form={selectsFor}
                      name="keys"
                      value={row.key}
                      aria-label={`Select ${row.title}`}
                    />
                  )}
                </td>
              )}
              {fields.map((field) => (
                <td class={alignment(field)}>
                  {field === lead && row.key !== undefined && row.text(field).trim() !== '' ? (
                    <a class="lead-link" href={row.url()}>
                      <Value row={row} field={field} isBrief />
                    </a>
                  ) : (
                    <Value row={row} field={field} isBrief />
                  )}
                </td>
              ))}
              <td class="row-buttons">{buttons(row)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  )
}
