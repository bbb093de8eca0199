import type { JSX } from '../../view/index.js'
import { Icon } from '../components/icon.js'
import { Value } from '../components/value.js'
import { attachmentsOf } from '../files/attachments.js'
import { acceptedBy, namesIn } from '../files/uploads.js'
import { withQuery } from '../paths.js'
import { valueFrom } from '../values/text.js'
import type { Attributes } from './controls.js'
import type { Entry } from './entries.js'

/** A file input, and the files that there are. With JavaScript each is uploaded as it is chosen, with its progress. */
export function Uploads({
  entry,
  attributes,
  url,
}: {
  entry: Entry
  attributes: Attributes
  url: string | undefined
}): JSX.Element {
  const { field, row, text } = entry
  const input = (
    <input {...attributes} type="file" accept={acceptedBy(field)?.join()} multiple={field.type === 'json'} />
  )
  if (field.type === 'binary') {
    return (
      <>
        {row && row.get(field) !== null && (
          <div class="d-flex align-items-center gap-3 mb-2">
            <Value row={row} field={field} />
            {field.column.nullable && (
              <label>
                <input type="checkbox" class="form-check-input" name={field.formName} value="remove" /> Remove
              </label>
            )}
          </div>
        )}
        {input}
      </>
    )
  }
  const stored = row ? attachmentsOf(row, field) : []
  const item = (name: string, label: string): JSX.Element => {
    const thumbnail = stored.find((file) => file.name === name)?.thumbnail
    return (
      <li>
        <label>
          {thumbnail ? <img src={thumbnail} alt="" /> : <Icon name="paperclip" />}
          <span class="upload-name">
            <input type="checkbox" class="form-check-input" name={field.formName} value={name} checked />{' '}
            <span class="text-truncate">{label}</span>
          </span>
        </label>
      </li>
    )
  }
  return (
    <div data-widget="uploads" data-url={withQuery(url ?? '', { column: field.name })}>
      <input type="hidden" name={field.formName} value="" />
      <ul class="uploads">
        {namesIn(text === '' ? [] : valueFrom(field, text)).map((name, index) => item(name, `Keep file ${index + 1}`))}
      </ul>
      <template>{item('', '')}</template>
      {input}
    </div>
  )
}
