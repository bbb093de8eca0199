import type { Grant } from '../access/grant.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Field } from '../resources/field.js'
import { candidatesFor, columnOf, NOTHING } from './matching.js'

const MAX_WORDS = 8

/** Keeps the rows that have the text in a searched field, have it as their key, or have all its words in their title. */
export function searched(grant: Grant, query: AnyQuery, text: string): AnyQuery {
  if (text === '') return query
  if (text.includes('\0')) return query.restrict((none) => none.where(NOTHING))
  const { resource, title } = grant
  const { search } = resource.options
  const fields = search
    ? grant.visible(resource.keyed(search))
    : grant.fields.filter(({ isText, isFile }) => isText && !isFile)
  const containing = (group: AnyQuery, among: readonly Field[], part: string): AnyQuery =>
    among.reduce((any, field) => any.orWhereContains(columnOf(resource, field), part), group)

  const [key, second] = resource.key
  const isKey =
    key && !second && ['integer', 'bigint', 'uuid'].includes(key.type) && /^(\d{1,18}|[\da-f-]{36})$/i.test(text)
  const words = text.split(/\s+/).slice(0, MAX_WORDS)
  const spansTitle = title.length > 1 && words.length > 1 && title.every((field) => fields.includes(field))
  return query.restrict((all) => {
    let any = containing(all.where(NOTHING), fields, text)
    if (isKey) any = any.orWhereIn(columnOf(resource, key), candidatesFor(resource, key, text))
    if (!spansTitle) return any
    return any.orWhere((every) =>
      words.reduce((each, word) => each.where((one) => containing(one, title, word)), every),
    )
  })
}
