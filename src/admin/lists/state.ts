import { HttpError } from '../../http/index.js'
import type { Grant } from '../access/grant.js'
import type { Field } from '../resources/field.js'

const OPERATORS = ['is', 'from', 'to', 'contains', 'null'] as const
const FIRST_COLUMNS = 9

export type Operator = (typeof OPERATORS)[number]

export interface Filter {
  readonly field: Field
  readonly operator: Operator
  /** Several stand for any of them. */
  readonly texts: readonly string[]
}

export interface Sort {
  readonly field: Field
  readonly direction: 'asc' | 'desc'
}

export function filterName({ name }: Field, operator: Operator = 'is'): string {
  return operator === 'is' ? `filter[${name}]` : `filter[${name}][${operator}]`
}

/** What a list's URL asks for. */
export class ListState {
  readonly grant: Grant
  readonly parameters: URLSearchParams
  readonly search: string
  readonly sort: Sort | undefined
  readonly filters: readonly Filter[]
  /** The columns that were asked for, if any were. */
  readonly chosen: readonly Field[] | undefined
  readonly isTrash: boolean

  /** @throws {HttpError} 400, for a column that is not there or cannot be used so. */
  constructor(grant: Grant, parameters: URLSearchParams) {
    this.grant = grant
    this.parameters = new URLSearchParams([...parameters].filter(([, text]) => text !== ''))
    this.search = parameters.get('q')?.trim() ?? ''
    this.sort = this.#sort(parameters.get('sort') ?? '')
    this.filters = [...new Set(this.parameters.keys())]
      .filter((name) => name.startsWith('filter['))
      .map((name) => this.#filter(name))
    const names = this.parameters.getAll('columns')
    this.chosen =
      names.length > 0 ? [...new Set(names)].map((name) => grant.field(name) ?? this.#refuse(name, 'show')) : undefined
    this.isTrash = grant.resource.hasTrash && this.parameters.has('trash')
  }

  /** The columns of the page's table. */
  get shown(): readonly Field[] {
    return this.chosen ?? firstColumns(this.grant)
  }

  get isNarrowed(): boolean {
    return this.search !== '' || this.filters.length > 0
  }

  /** This list's URL with some parameters changed, or with `null` taken out, and back on its first page. */
  urlWith(changes: Readonly<Record<string, string | null>> = {}, page = ''): string {
    const next = new URLSearchParams(this.parameters)
    for (const [name, value] of Object.entries({ page: null, ...changes })) {
      if (value === null) next.delete(name)
      else next.set(name, value)
    }
    return `${this.grant.resource.url}${page}${next.size > 0 ? `?${next}` : ''}`
  }

  #sort(text: string): Sort | undefined {
    const { grant } = this
    if (text === '') {
      const { sort = '' } = grant.resource.options
      const [field] = grant.visible(grant.resource.keyed(sort.replace(/^-/, '')))
      return field && { field, direction: sort.startsWith('-') ? 'desc' : 'asc' }
    }
    const isDescending = text.startsWith('-') && (grant.field(text.slice(1)) !== undefined || !grant.field(text))
    const name = isDescending ? text.slice(1) : text
    const field = grant.field(name)
    return field?.isSortable ? { field, direction: isDescending ? 'desc' : 'asc' } : this.#refuse(name, 'sort by')
  }

  /** A column's name may hold brackets itself, so each name that could be meant is tried. */
  #filter(name: string): Filter {
    for (const operator of OPERATORS) {
      const field = this.grant.fields.find((each) => filterName(each, operator) === name)
      if (field && takes(field, operator)) return { field, operator, texts: this.parameters.getAll(name) }
    }
    throw new HttpError(400, `"${this.grant.resource.name}" cannot be filtered by ${name}.`)
  }

  #refuse(name: string, use: string): never {
    throw new HttpError(400, `"${this.grant.resource.name}" has no column "${name}" to ${use}.`)
  }
}

/** The columns that a list starts with. */
export function firstColumns(grant: Grant): Field[] {
  const { resource, fields, title } = grant
  if (resource.options.list) return grant.visible(resource.keyed(resource.options.list))
  const isBulky = ({ type, input }: Field): boolean =>
    input !== 'image' && (type === 'json' || type === 'binary' || input === 'markdown')
  const plain = fields.filter((field) => !isBulky(field) && field.column !== resource.model.trashColumn)
  const wanted = new Set([
    ...resource.key,
    ...title,
    ...plain.filter(({ column }) => !column.nullable),
    ...plain,
    ...fields.slice(0, 1),
  ])
  const first = [...wanted].slice(0, FIRST_COLUMNS)
  return fields.filter((field) => first.includes(field))
}

function takes(field: Field, operator: Operator): boolean {
  if (operator === 'null') return true
  if (operator === 'contains') return field.isText
  return operator === 'is' ? field.type !== 'json' : field.isSortable
}

/** Whether a `null` filter asks for the rows that have a value. */
export function wantsValue(texts: readonly string[]): boolean {
  return ['0', 'false'].includes(texts.at(-1) ?? '')
}
