import { parseValue, sql } from '../../database/index.js'
import { HttpError } from '../../http/index.js'
import type { Model, ModelColumn, ModelQuery } from '../../orm/index.js'
import type { Resource } from '../resources/resource.js'
import { valueFrom } from './key.js'

/** What a list's URL asks for. */
export interface ListState {
  readonly sort: { readonly column: ModelColumn; readonly direction: 'asc' | 'desc' } | undefined
  readonly search: string
  readonly filters: readonly { readonly column: ModelColumn; readonly text: string }[]
  /** This list's URL with some parameters changed, or with `null` taken out, and back on its first page. */
  urlWith(changes: Readonly<Record<string, string | null>>): string
}

/** @throws {HttpError} 400, for a column that is not there or cannot be used so. */
export function listState(resource: Resource, parameters: URLSearchParams): ListState {
  const usable = (name: string, use: string): ModelColumn => {
    const column = resource.column(name)
    if (column && resource.isSortable(column)) return column
    throw new HttpError(400, `"${resource.name}" has no column "${name}" to ${use} by.`)
  }
  const sort = parameters.get('sort') ?? ''
  const isDescending = sort.startsWith('-') && (resource.column(sort.slice(1)) !== undefined || !resource.column(sort))
  const filters = [...parameters].filter(([name, text]) => /^filter\[.+\]$/s.test(name) && text !== '')
  return {
    sort: sort
      ? { column: usable(isDescending ? sort.slice(1) : sort, 'sort'), direction: isDescending ? 'desc' : 'asc' }
      : undefined,
    search: parameters.get('q')?.trim() ?? '',
    filters: filters.map(([name, text]) => ({ column: usable(name.slice('filter['.length, -1), 'filter'), text })),
    urlWith(changes) {
      const next = new URLSearchParams(parameters)
      for (const [name, value] of Object.entries({ page: null, ...changes })) {
        if (value === null) next.delete(name)
        else next.set(name, value)
      }
      return next.size > 0 ? `${resource.url}?${next}` : resource.url
    },
  }
}

export function listQuery(resource: Resource, { sort, search, filters }: ListState): ModelQuery<Model> {
  const searched = resource.columns.filter(({ type }) => type === 'string' || type === 'text' || type === 'enum')
  let query = resource.query()
  for (const { column, text } of filters) {
    const value = parseValue(column, valueFrom(column, text))
    query = query.whereIn(sql.column(column.name), value === undefined ? [] : [value])
  }
  if (search) {
    const canMatch = searched.length > 0 && !search.includes('\0')
    query = canMatch
      ? query.where((any) => searched.reduce((each, { key }) => each.orWhereContains(key, search), any))
      : query.where(sql`1 = 0`)
  }
  return sort ? query.orderBy(sort.column.key, sort.direction) : query
}
