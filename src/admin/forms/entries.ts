import type { FieldErrors } from '../../validation/index.js'
import type { Grant } from '../access/grant.js'
import { Choices, type Offer, offerOf } from '../pickers/choices.js'
import { columnOf } from '../records/matching.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { display } from '../values/display.js'
import { textOf } from '../values/text.js'
import { type Input, Typed } from '../writing/input.js'
import { isChangeable } from '../writing/vetting.js'

/** One field of a form. */
export interface Entry {
  readonly field: Field
  /** What its control holds. */
  readonly text: string
  readonly errors: readonly string[]
  /** `secret` can be set but not seen, and `fixed` can be seen but not set. */
  readonly mode: 'open' | 'secret' | 'fixed'
  /** It is likely to be short, whatever its type allows. */
  readonly isShort?: boolean
  readonly offer?: Offer | undefined
  readonly row?: Row | undefined
}

/** A stored value as its control holds it. */
export function formText(field: Field, value: unknown): string {
  if (field.type === 'binary') return ''
  if (field.type === 'json' && typeof value === 'object' && value !== null) return display(value)
  return value instanceof Date && field.type === 'instant'
    ? value.toISOString().replace(/(\.000)?Z$/, '')
    : textOf(field, value)
}

/** `input` is what has been typed so far. The other fields have the record's values, or their defaults. */
export async function entriesOf(
  grant: Grant,
  row: Row | undefined,
  input: Input,
  errors: FieldErrors,
): Promise<Entry[]> {
  const entries: Entry[] = []
  for (const field of grant.resource.fields) {
    const isVisible = grant.fields.includes(field)
    const mode = isChangeable(grant, field, row) ? (isVisible ? 'open' : 'secret') : 'fixed'
    if (mode === 'fixed' && (!row || !isVisible || field.column === grant.resource.model.trashColumn)) continue
    const typed = input.get(field)
    const text =
      mode !== 'open'
        ? ''
        : typed instanceof Typed
          ? typed.text
          : formText(field, row ? row.get(field) : await firstValue(grant, field))
    const choices = mode === 'open' ? Choices.for(grant, field) : undefined
    const offer = choices && (await offerOf(choices, await choices.having([text])))
    const own = Object.hasOwn(errors, field.name) ? errors[field.name] : undefined
    entries.push({
      field,
      text,
      mode,
      offer,
      row,
      errors: own ?? [],
      isShort: grant.title.includes(field) || field.column.primary,
    })
  }
  return entries
}

async function firstValue(grant: Grant, field: Field): Promise<unknown> {
  const { resource } = grant
  const { default: fallback, cast } = field.column
  if (fallback?.kind === 'value') return cast ? cast.write(fallback.value) : fallback.value
  const isCountedByHand =
    resource.key.length === 1 &&
    field.column.primary &&
    !fallback &&
    field.type === 'integer' &&
    !grant.referenceOf(field)
  return isCountedByHand ? Number((await grant.query('with').max(columnOf(resource, field))) ?? 0) + 1 || null : null
}
