import type { Grant } from '../access/grant.js'
import { isUploadOf, namesIn } from '../files/uploads.js'
import { findBy } from '../records/find.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { isIntact, textOf, Unreadable } from '../values/text.js'
import { type Input, isBlank, resolveInput, UNCHANGED } from './input.js'

export interface Vetted {
  /** The stored values that differ from the record's. */
  readonly values: Map<Field, unknown>
  readonly faults: Map<Field, string>
}

/** Whether a form offers the field for changing. */
export function isChangeable(grant: Grant, field: Field, row: Row | undefined): boolean {
  const isCounted = field.column.autoIncrement === true && (row !== undefined || !grant.referenceOf(field))
  return (
    grant.canEdit(field) && !isCounted && (!row || !grant.fields.includes(field) || isIntact(field, row.get(field)))
  )
}

/** Finds what some input would change, and what of that the visitor may not do. The model makes its own checks later. */
export async function vet(grant: Grant, input: Input, row: Row | undefined): Promise<Vetted> {
  const vetted: Vetted = { values: new Map(), faults: new Map() }
  for (const [field, given] of input) {
    // A secret is never compared with what is stored, or it could be guessed.
    const isVisible = grant.fields.includes(field)
    if (!isVisible && isBlank(given)) continue
    const value = resolveInput(field, given, isVisible ? row?.get(field) : undefined)
    if (value === UNCHANGED || (!row && !grant.canEdit(field) && isAsByDefault(field, value))) continue
    const fault = faultOf(grant, field, value, row)
    if (fault) vetted.faults.set(field, `${field.label} ${fault}.`)
    else vetted.values.set(field, value)
  }
  await vetParents(grant, vetted, row)
  return vetted
}

function isAsByDefault(field: Field, value: unknown): boolean {
  const { default: fallback } = field.column
  return value === null || (fallback?.kind === 'value' && textOf(field, value) === textOf(field, fallback.value))
}

function faultOf(grant: Grant, field: Field, value: unknown, row: Row | undefined): string | undefined {
  if (!(row ? isChangeable(grant, field, row) : grant.canEdit(field)))
    return row ? 'cannot be changed' : 'cannot be set'
  if (value instanceof Unreadable) return value.predicate
  if (!field.isFile || field.type === 'binary' || value === null) return undefined
  // Any other name would let the visitor read any file of the app's.
  const kept = row ? namesIn(row.get(field)) : []
  const isOwn = (name: unknown): boolean =>
    typeof name === 'string' && (name === '' || kept.includes(name) || isUploadOf(grant.resource, field, name))
  return [value].flat().every(isOwn) ? undefined : 'must be a file that was uploaded to this field'
}

/** A foreign key may point only at a record that the visitor could have picked. */
async function vetParents(grant: Grant, { values, faults }: Vetted, row: Row | undefined): Promise<void> {
  const after = (field: Field): unknown => (values.has(field) ? values.get(field) : (row?.get(field) ?? null))
  for (const { fields, to, targets, type } of grant.access.site.relations.from(grant.resource)) {
    const changed = [...fields, ...(type ? [type.field] : [])].find((field) => values.has(field))
    if (!changed || fields.some((field) => after(field) === null) || (type && after(type.field) !== type.name)) continue
    const tuple = fields.map((field) => textOf(field, after(field)))
    const isItself =
      to === grant.resource && targets.every((field, index) => textOf(field, after(field)) === tuple[index])
    const parent = grant.access.find(to.name)
    if (isItself || (parent && (await findBy(parent, targets, [tuple])).length > 0)) continue
    faults.set(changed, `${changed.label} does not exist.`)
    values.delete(changed)
  }
}
