import type { Grant } from '../access/grant.js'
import type { Field } from '../resources/field.js'

/** The fields that a calendar can go by, the likeliest first. */
export function dateFieldsOf(grant: Grant): Field[] {
  const { resource, fields } = grant
  const { calendar } = resource.options
  if (calendar === false) return []
  const dates = fields.filter(({ isDate, column }) => isDate && column !== resource.model.trashColumn)
  const isPlanned = ({ column, name }: Field): boolean => !column.guarded && !/birth|creat|updat|modif/i.test(name)
  return [...new Set([...grant.visible(resource.keyed(calendar?.start)), ...dates.filter(isPlanned), ...dates])]
}

export const DAY_MS = 86_400_000

const ENDINGS = [
  ['start', 'end'],
  ['begin', 'end'],
  ['from', 'to'],
  ['from', 'until'],
  ['checkin', 'checkout'],
  ['arrival', 'departure'],
] as const

/** The field that ends what another starts, so that the two are moved together: `end_at` for `start_at`. */
export function endFieldOf(grant: Grant, start: Field): Field | undefined {
  const { calendar } = grant.resource.options
  if (calendar && calendar.start === start.column.key) return grant.visible(grant.resource.keyed(calendar.end))[0]
  const plain = ({ name }: Field): string => name.toLowerCase().replace(/[\W_]/g, '')
  const names = ENDINGS.map(([first, last]) => plain(start).replace(first, last))
  return grant.fields.find((field) => field !== start && field.type === start.type && names.includes(plain(field)))
}
