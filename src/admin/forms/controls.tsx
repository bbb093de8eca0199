import { parseValue } from '../../database/index.js'
import type { Children, JSX } from '../../view/index.js'
import { Icon } from '../components/icon.js'
import { starsOf, Value } from '../components/value.js'
import { ROOT } from '../paths.js'
import { Picker } from '../pickers/picker.js'
import type { Entry } from './entries.js'
import { Uploads } from './uploads.js'

type Kind =
  | 'fixed'
  | 'secret'
  | 'picker'
  | 'files'
  | 'toggle'
  | 'select'
  | 'stars'
  | 'date'
  | 'instant'
  | 'markdown'
  | 'area'
  | 'line'

/** What every control has. */
export interface Attributes {
  readonly id: string
  readonly name: string
  readonly class: string
  readonly 'aria-invalid': true | undefined
  readonly 'aria-describedby': string | undefined
}

/** A field with its label, its hint and its errors. */
export function FormField({ entry, uploadUrl }: { entry: Entry; uploadUrl?: string }): JSX.Element {
  const { field, errors } = entry
  const kind = kindOf(entry)
  const hint = field.options.hint ?? hintFor(entry, kind)
  const attributes = (look: string): Attributes => ({
    id: field.id,
    name: field.formName,
    class: errors.length > 0 ? `${look} is-invalid` : look,
    'aria-invalid': errors.length > 0 || undefined,
    'aria-describedby': hint || errors.length > 0 ? `${field.id}-help` : undefined,
  })
  const isRequired = field.isRequired && kind !== 'toggle' && kind !== 'fixed' && !(kind === 'secret' && entry.row)
  return (
    <Labelled
      id={field.id}
      label={field.label}
      hint={hint}
      errors={errors}
      isRequired={isRequired}
      isGroup={kind === 'fixed' || kind === 'stars'}
      isWide={['markdown', 'area', 'files'].includes(kind)}
    >
      {kind === 'files' ? (
        <Uploads entry={entry} attributes={attributes('form-control')} url={uploadUrl} />
      ) : (
        control(kind, entry, attributes)
      )}
    </Labelled>
  )
}

interface LabelledProps {
  readonly id: string
  readonly label: string
  readonly hint?: Children
  readonly errors: readonly string[]
  readonly isRequired?: boolean
  /** It has no one control for a label to name. */
  readonly isGroup?: boolean
  readonly isWide?: boolean
  readonly children?: Children
}

export function Labelled({
  id,
  label,
  hint,
  errors,
  isRequired,
  isGroup,
  isWide,
  children,
}: LabelledProps): JSX.Element {
  const look = isRequired ? 'form-label is-required' : 'form-label'
  const Wrapper = isGroup ? 'fieldset' : 'div'
  return (
    <Wrapper class={isWide ? 'field is-wide' : 'field'}>
      {isGroup ? (
        <legend class={look} id={id}>
          {label}
        </legend>
      ) : (
        <label class={look} for={id}>
          {label}
        </label>
      )}
      {children}
      <div id={`${id}-help`}>
        {errors.length > 0 && <div class="field-error">{errors.join(' ')}</div>}
        {hint && <div class="form-text">{hint}</div>}
      </div>
    </Wrapper>
  )
}

/** A browser empties or alters a value that its control cannot hold, so one that does not fit its type gets plain text. */
function kindOf({ field, text, mode, offer, isShort }: Entry): Kind {
  const { type, input, column } = field
  if (mode !== 'open') return mode
  if (field.isFile) return 'files'
  if (offer) return 'picker'
  if (input === 'markdown') return 'markdown'
  if (type === 'enum') return 'select'
  if (
    /[\r\n]/.test(text) ||
    type === 'json' ||
    input === 'textarea' ||
    (type === 'text' && input !== 'text' && !isShort && !column.email)
  )
    return 'area'
  if (type === 'boolean' && ['', 'true', 'false'].includes(text))
    return column.nullable || (text === '' && column.default) ? 'select' : 'toggle'
  if (input === 'stars' && (text === '' || starsOf(field).map(String).includes(text))) return 'stars'
  const isDate =
    /^(?!0000)\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,3})?)?)?$/.test(text) &&
    text.includes('T') === (type === 'instant')
  if ((type === 'date' || type === 'instant') && (text === '' || (isDate && parseValue(column, text) !== undefined)))
    return type
  return 'line'
}

function hintFor({ field, row }: Entry, kind: Kind): string | undefined {
  if (kind === 'secret')
    return [row && 'Leave it blank to keep it.', field.column.isFound && 'It is stored as you type it.']
      .filter(Boolean)
      .join(' ')
  if (kind === 'instant') return 'In UTC.'
  return kind === 'area' && field.type === 'json' ? 'JSON.' : undefined
}

function control(kind: Kind, entry: Entry, attributes: (look: string) => Attributes): Children {
  const { field, text, row, offer } = entry
  // A browser drops one line break at the start.
  const area = (look: string): JSX.Element => (
    <textarea
      {...attributes(`form-control ${look}`)}
      rows={Math.min(Math.max(text.split('\n').length, 3), 16)}
    >{`\n${text}`}</textarea>
  )
  switch (kind) {
    case 'fixed':
      return <div class="field-fixed">{row && <Value row={row} field={field} />}</div>
    case 'secret':
      return <input {...attributes('form-control')} type="password" autocomplete="new-password" />
    case 'picker':
      return offer && <Picker {...attributes('form-select')} offer={offer} />
    case 'toggle':
      return (
        <div class="form-check form-switch">
          <input type="hidden" name={field.formName} value="false" />
          <input
            {...attributes('form-check-input')}
            type="checkbox"
            role="switch"
            value="true"
            checked={text === 'true'}
            aria-checked={text === 'true'}
          />
        </div>
      )
    case 'select':
      return <Options entry={entry} attributes={attributes('form-select')} />
    case 'stars':
      return <Rating entry={entry} />
    case 'date':
      return <input {...attributes('form-control')} type="date" value={text} max="9999-12-31" />
    case 'instant':
      return (
        <input
          {...attributes('form-control')}
          type="datetime-local"
          value={text}
          step={text.includes('.') ? 0.001 : 1}
        />
      )
    case 'markdown':
      return (
        <div data-widget="markdown" data-url={`${ROOT}/markdown`}>
          <div class="tabs mb-2 with-script">
            <button type="button" aria-pressed="true">
              Write
            </button>
            <button type="button" aria-pressed="false">
              Preview
            </button>
          </div>
          {area('is-tall')}
          <div class="prose preview" hidden />
        </div>
      )
    case 'area':
      return area(field.type === 'json' ? 'font-monospace' : '')
    default:
      return (
        <input
          {...attributes('form-control')}
          type="text"
          value={text}
          inputmode={field.column.email ? 'email' : undefined}
          autocomplete="off"
        />
      )
  }
}

function Options({ entry: { field, text }, attributes }: { entry: Entry; attributes: Attributes }): JSX.Element {
  const { type, values = [], nullable } = field.column
  const options = new Map<string, string>(
    type === 'boolean'
      ? [
          ['true', 'Yes'],
          ['false', 'No'],
        ]
      : values.map((value) => [value, value]),
  )
  const extras = [...new Set([...(nullable ? [''] : []), text])].filter((value) => !options.has(value))
  return (
    <select {...attributes}>
      {[...extras, ...options.keys()].map((value) => (
        <option value={value} selected={value === text}>
          {options.get(value) ?? value}
        </option>
      ))}
    </select>
  )
}

function Rating({ entry: { field, text } }: { entry: Entry }): JSX.Element {
  const radio = (value: string, label: string): JSX.Element => (
    <input type="radio" name={field.formName} value={value} checked={value === text} aria-label={label} />
  )
  return (
    <div class="rating">
      {starsOf(field).map((star) => (
        // biome-ignore lint/a11y/noLabelWithoutControl: radio() gives the control
        <label class="star">
          {radio(String(star), `${star} ${star === 1 ? 'star' : 'stars'}`)}
          <Icon name="star-fill" />
        </label>
      ))}
      {/* biome-ignore lint/a11y/noLabelWithoutControl: radio() gives the control */}
      {field.column.nullable && <label class="no-stars">{radio('', 'None')} None</label>}
    </div>
  )
}
