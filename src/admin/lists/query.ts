import { parseValue } from '../../database/index.js'
import { HttpError } from '../../http/index.js'
import { DAY_MS } from '../calendar/dates.js'
import { columnOf, matching, NOTHING } from '../records/matching.js'
import { searched } from '../records/search.js'
import type { AnyQuery } from '../resources/definition.js'
import type { Resource } from '../resources/resource.js'
import type { Filter, ListState } from './state.js'
import { wantsValue } from './state.js'

/** The rows that a list's URL asks for, in no order. */
export function filteredQuery({ grant, search, filters, isTrash }: ListState): AnyQuery {
  const all = searched(grant, grant.query(isTrash ? 'only' : 'without'), search)
  return filters.reduce((query, filter) => filtered(query, grant.resource, filter), all)
}

export function listQuery(state: ListState): AnyQuery {
  const { grant, sort } = state
  const query = filteredQuery(state)
  return sort ? query.unordered().orderBy(columnOf(grant.resource, sort.field), sort.direction) : query
}

export function filtered(query: AnyQuery, resource: Resource, { field, operator, texts }: Filter): AnyQuery {
  if (operator === 'is')
    return matching(
      query,
      resource,
      [field],
      texts.map((text) => [text]),
    )
  const column = columnOf(resource, field)
  const text = texts.at(-1) ?? ''
  return query.restrict((rows) => {
    if (operator === 'null') return wantsValue(texts) ? rows.whereNotNull(column) : rows.whereNull(column)
    if (operator === 'contains') return text.includes('\0') ? rows.where(NOTHING) : rows.whereContains(column, text)
    const bound = parseValue(field.column, text)
    if (bound === undefined)
      throw new HttpError(400, `"${text}" cannot be the end of a range of ${field.label}, whose type is ${field.type}.`)
    // A range that ends with a day has all of that day.
    if (operator === 'to' && bound instanceof Date && text.length === 'YYYY-MM-DD'.length && !text.startsWith('9999'))
      return rows.where(column, '<', new Date(bound.getTime() + DAY_MS))
    return rows.where(column, operator === 'from' ? '>=' : '<=', bound)
  })
}
