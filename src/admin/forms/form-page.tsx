import { Form } from '../../http/index.js'
import type { JSX } from '../../view/index.js'
import type { Grant } from '../access/grant.js'
import { Value } from '../components/value.js'
import { withQuery } from '../paths.js'
import { Picker } from '../pickers/picker.js'
import type { Row } from '../records/row.js'
import { AdminPage } from '../shell/admin-page.js'
import { FormField, Labelled } from './controls.js'
import type { Entry } from './entries.js'
import { type Conflict, marksOf } from './submission.js'
import type { TagBox } from './tag-boxes.js'

export interface FormProps {
  readonly grant: Grant
  readonly row: Row | undefined
  readonly entries: readonly Entry[]
  readonly tagBoxes: readonly TagBox[]
  /** The faults that are beside no field. */
  readonly faults: readonly string[]
  readonly conflict: Conflict | undefined
  readonly back: string | undefined
}

export function FormPage({ grant, row, entries, tagBoxes, faults, conflict, back }: FormProps): JSX.Element {
  const { resource } = grant
  return (
    <AdminPage
      title={row ? `Edit ${row.title}` : `New in ${resource.label}`}
      trail={row ? [resource, { label: row.title, url: row.url() }] : [resource]}
    >
      <Form
        action={withQuery(row?.url() ?? resource.url, { return: back })}
        method={row ? 'patch' : 'post'}
        upload={entries.some(({ field }) => field.isFile)}
        class="form-page"
        data-widget="form"
      >
        {row && conflict && <ConflictNotice row={row} conflict={conflict} />}
        <Faults entries={entries} others={faults} />
        {row && <input type="hidden" name="_version" value={row.version} />}
        {row && <input type="hidden" name="_marks" value={marksOf(grant.fields.map((field) => row.text(field)))} />}
        <div class="panel">
          <div class="fields">
            {entries.map((entry) => (
              <FormField entry={entry} uploadUrl={`${resource.url}/uploads`} />
            ))}
            {tagBoxes.map(({ relation, name, offer, started }) => (
              <Labelled
                id={name}
                label={relation.label}
                errors={[]}
                isWide
                isGroup={!offer}
                hint={
                  !offer && (
                    <>
                      There are too many to list here. Change them on <a href={row?.url()}>the record’s page</a>.
                    </>
                  )
                }
              >
                {offer && <input type="hidden" name={`${name}_started`} value={started.join(' ')} />}
                {offer && <Picker id={name} name={name} offer={offer} multiple />}
              </Labelled>
            ))}
          </div>
          <div class="panel-foot form-buttons">
            <button type="submit" class="btn btn-primary">
              {row ? 'Save' : 'Create'}
            </button>
            {!row && !back && (
              <button type="submit" class="btn btn-plain" name="_then" value="new">
                Create, and add another
              </button>
            )}
            <a class="btn btn-plain ms-auto" href={back ?? row?.url() ?? resource.url}>
              Cancel
            </a>
          </div>
        </div>
      </Form>
    </AdminPage>
  )
}

/** Says that nothing was saved, with a link to each field at fault. */
export function Faults({
  entries,
  others,
}: {
  entries: readonly Entry[]
  others: readonly string[]
}): JSX.Element | null {
  const faulty = entries.filter(({ errors }) => errors.length > 0)
  if (faulty.length + others.length === 0) return null
  return (
    <div class="callout is-danger" role="alert" tabindex={-1} autofocus>
      <b>Nothing was saved.</b>{' '}
      {faulty.length > 0 && (
        <>
          Check{' '}
          {faulty.map(({ field }, index) => [
            index > 0 && ', ',
            <a href={`#${field.id}`} data-turbo="false">
              {field.label}
            </a>,
          ])}
          .{' '}
        </>
      )}
      {others.join(' ')}
    </div>
  )
}

function ConflictNotice({ row, conflict: { mine, theirs } }: { row: Row; conflict: Conflict }): JSX.Element {
  return (
    <div class="callout is-warning" role="alert" tabindex={-1} autofocus>
      <p class="mb-2">
        <b>Someone else changed this record while you were editing it.</b> Nothing was saved. The form has what you
        typed, and their values elsewhere. Check it, and save again.
      </p>
      <dl class="changes">
        {theirs.map((field) => (
          <>
            <dt>{field.label} is now</dt>
            <dd>
              <Value row={row} field={field} /> {mine.has(field) && <span class="tag">Saving replaces this</span>}
            </dd>
          </>
        ))}
      </dl>
    </div>
  )
}
