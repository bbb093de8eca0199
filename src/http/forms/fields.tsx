import { sentenceCase, valueAt } from '../../support/index.js'
import type { Children, JSX } from '../../view/index.js'
import { pathOf } from '../request/nested-names.js'
import { isSecret } from '../request/secrets.js'
import { FormContext } from './form.js'

interface FieldProps {
  readonly name: string
  /** Default: made from the name. */
  readonly label?: Children
  readonly hint?: Children
  readonly id?: string
}

type Attributes<Tag extends 'input' | 'textarea' | 'select', Own extends string = never> = Omit<
  JSX.IntrinsicElements[Tag],
  keyof FieldProps | Own | 'value' | 'class' | 'children' | 'role'
>

type Text = string | number | bigint | Date | null

interface Control {
  /** What was sent for this field, if its form has just failed and it was not withheld. An empty list where nothing was. */
  readonly old: string[] | undefined
  readonly label: JSX.Element
  readonly attributes: (className: string) => object
}

export type InputProps = FieldProps & Attributes<'input', 'type'> & { readonly type?: string; readonly value?: Text }

/** A labelled input. After a failure it has its errors, and what was typed, unless that is a password. */
export function Input({ type = 'text', value, ...props }: InputProps): JSX.Element {
  return (
    <Field {...props}>
      {({ old, label, attributes }) => {
        const text = type === 'password' || type === 'file' ? undefined : (old?.at(-1) ?? textOf(value, type))
        const key = pathOf(props.name).findLast(Boolean) ?? ''
        return [
          label,
          // This keeps a password out of the old input when its name does not.
          type === 'password' && !isSecret(key) && <input type="hidden" name="_secrets[]" value={key} />,
          <input {...attributes('form-control')} {...({ type, value: text } as object)} />,
        ]
      }}
    </Field>
  )
}

export function TextArea({
  value,
  ...props
}: FieldProps & Attributes<'textarea'> & { readonly value?: Text }): JSX.Element {
  return (
    <Field {...props}>
      {({ old, label, attributes }) => [
        label,
        // A browser drops one line break at the start.
        <textarea {...attributes('form-control')}>{`\n${old?.at(-1) ?? textOf(value) ?? ''}`}</textarea>,
      ]}
    </Field>
  )
}

export type SelectProps = FieldProps &
  Attributes<'select', 'placeholder'> & {
    /** Values, or pairs of a value and its words. */
    readonly options: readonly (string | number | readonly [value: string | number | bigint, words: string])[]
    readonly value?: Text | readonly Text[]
    /** The words of a first, empty choice. */
    readonly placeholder?: string
  }

export function Select({ options, value, placeholder, ...props }: SelectProps): JSX.Element {
  const choices = options.map((option) => (typeof option === 'object' ? option : [option, option]).map(String))
  return (
    <Field {...props}>
      {({ old = [value].flat().map((each) => textOf(each)), label, attributes }) => [
        label,
        <select {...attributes('form-select')}>
          {placeholder !== undefined && <option value="">{placeholder}</option>}
          {choices.map(([choice, words]) => (
            <option value={choice} selected={old.includes(choice)}>
              {words}
            </option>
          ))}
        </select>,
      ]}
    </Field>
  )
}

export type CheckboxProps = FieldProps &
  Attributes<'input', 'type' | 'checked'> & {
    readonly checked?: boolean
    /** For one of several with the same name. Default `true`. */
    readonly value?: string | number
  }

export function Checkbox(props: CheckboxProps): JSX.Element {
  return <Tick type="checkbox" {...props} />
}

export function Radio(props: CheckboxProps & { readonly value: string | number }): JSX.Element {
  return <Tick type="radio" {...props} />
}

function Tick({ type, checked, value, ...props }: CheckboxProps & { type: string }): JSX.Element {
  const text = String(value ?? true)
  return (
    <Field {...props} choice={value === undefined ? '' : text}>
      {({ old, label, attributes }) => [
        <input
          {...attributes('form-check-input')}
          {...({ type, value: text } as object)}
          checked={old ? old.includes(text) : checked}
        />,
        label,
      ]}
    </Field>
  )
}

/** What every field has: an id, a label, a hint and its errors, tied together for screen readers. */
function Field({
  name,
  label,
  hint,
  id: given,
  choice,
  children,
  ...own
}: FieldProps & { choice?: string; children: (control: Control) => Children }): JSX.Element {
  const named = pathOf(name).filter(Boolean)
  const isItem = name.endsWith('[]') && choice === undefined && !('multiple' in own && own.multiple)
  return (
    <FormContext.Consumer>
      {({ name: form, failed, counts }) => {
        const index = counts?.get(name) ?? 0
        if (isItem) counts?.set(name, index + 1)
        const path = isItem ? [...named, String(index)] : named
        const key = path.join('.')
        const id = given ?? [form, ...path, choice].filter(Boolean).join('-').replace(/\s/g, '_')
        const errors = Object.entries(failed?.errors ?? {}).flatMap(([field, messages]) =>
          field === key || field.startsWith(`${key}.`) || (index === 0 && field === named.join('.')) ? messages : [],
        )
        const sent = failed && valueAt(failed.old, path)
        const describedBy = [hint && `${id}-hint`, errors.length > 0 && `${id}-error`].filter(Boolean).join(' ')
        const control: Control = {
          old: failed && sent !== null ? [sent ?? []].flat().map(String) : undefined,
          label: (
            <label class={choice === undefined ? 'form-label' : 'form-check-label'} for={id}>
              {label ?? sentenceCase(choice || (named.at(-1) ?? name))}
            </label>
          ),
          attributes: (className) => ({
            ...own,
            id,
            name,
            class: errors.length > 0 ? `${className} is-invalid` : className,
            'aria-invalid': errors.length > 0 || undefined,
            'aria-describedby': describedBy || undefined,
          }),
        }
        return (
          <div class={choice === undefined ? 'mb-3' : 'mb-3 form-check'}>
            {children(control)}
            {hint && (
              <div id={`${id}-hint`} class="form-text">
                {hint}
              </div>
            )}
            {errors.length > 0 && (
              <div id={`${id}-error`} class="invalid-feedback">
                {errors.join(' ')}
              </div>
            )}
          </div>
        )
      }}
    </FormContext.Consumer>
  )
}

/** A Date is shown in UTC, which is how a `datetime-local` field is read back. */
function textOf(value: Text | undefined, type?: string): string | undefined {
  if (value instanceof Date)
    return value.toISOString().slice(0, type === 'date' ? 10 : type === 'datetime-local' ? 16 : undefined)
  return value === null || value === undefined ? undefined : String(value)
}
