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
