import type { ColumnType } from '../../database/index.js'
import { listOf } from '../../support/index.js'
import { isRule } from '../access/rule.js'
import type { AnyOptions, FieldOptions, Permissions } from './definition.js'
import type { Field } from './field.js'
import type { Resource } from './resource.js'

const OPTIONS: readonly (keyof AnyOptions)[] = [
  'label',
  'group',
  'title',
  'list',
  'search',
  'sort',
  'fields',
  'rows',
  'can',
  'actions',
  'calendar',
]
const FIELD_OPTIONS: readonly (keyof FieldOptions)[] = ['label', 'hint', 'input', 'accept', 'visible', 'editable']
const PERMISSIONS: readonly (keyof Permissions<never>)[] = ['view', 'create', 'update', 'delete', 'export', 'import']
const INPUTS = new Map<string, readonly ColumnType[]>([
  ['text', ['string', 'text']],
  ['textarea', ['string', 'text']],
  ['markdown', ['string', 'text']],
  ['stars', ['integer']],
  ['image', ['string', 'text', 'json', 'binary']],
  ['file', ['string', 'text', 'json', 'binary']],
])

export function* unknownKeys(what: string, given: object | undefined, known: readonly string[]): Generator<string> {
  for (const key of Object.keys(given ?? {}))
    if (!known.includes(key)) yield `${what} has no "${key}". It has ${listOf(known, 'and')}.`
}

/** All that is wrong with one resource's options. */
export function* faultsOfResource(resource: Resource): Generator<string> {
  const { title, list, search, sort, fields, rows, can, actions = {}, calendar } = resource.options
  yield* unknownKeys('resource()', resource.options, OPTIONS)
  yield* unknownKeys('can', can, PERMISSIONS)
  yield* unknownKeys(
    'the model, whose columns fields names,',
    fields,
    resource.fields.map(({ column }) => column.key),
  )
  for (const [name, rule] of Object.entries(can ?? {}))
    if (!isRule(rule)) yield `can.${name} must be true, false or a function.`
  if (rows !== undefined && typeof rows !== 'function') yield 'rows must be a function that returns a query.'

  const uses: [
    option: string,
    keys: string | readonly string[] | undefined,
    needs?: [string, (field: Field) => boolean],
  ][] = [
    ['title', title],
    ['list', list],
    ['search', search, ['text', ({ isText }) => isText]],
    ['sort', sort?.replace(/^-/, ''), ['sortable', ({ isSortable }) => isSortable]],
    ['calendar', calendar ? [calendar.start, calendar.end ?? []].flat() : [], ['a date', ({ isDate }) => isDate]],
  ]
  for (const [option, keys = [], needs] of uses) {
    for (const key of [keys].flat()) {
      const [field] = resource.keyed(key)
      if (!field) yield `${option} names "${key}", which is not a column.`
      else if ((field.options.visible ?? !field.column.hidden) === false)
        yield `${option} names "${key}", which is hidden.`
      else if (needs && !needs[1](field)) yield `${option} names "${key}", which is not ${needs[0]}.`
    }
  }

  for (const field of resource.fields) yield* faultsOfField(field)
  for (const [name, action] of Object.entries(actions)) {
    yield* unknownKeys(`the action "${name}"`, action, ['label', 'confirm', 'can', 'run'])
    if (!/^[\w-]+$/.test(name) || ['delete', 'restore', 'purge'].includes(name))
      yield `"${name}" cannot be an action's name.`
    if (typeof action?.run !== 'function') yield `the action "${name}" needs a run function.`
    if (resource.key.length === 0) yield `the action "${name}" needs a model with a primary key.`
  }
}

function* faultsOfField({ options, column, type }: Field): Generator<string> {
  const what = `fields.${column.key}`
  const { input, visible, editable } = options
  yield* unknownKeys(what, options, FIELD_OPTIONS)
  if (!isRule(visible) || !isRule(editable)) yield `${what}: visible and editable must be true, false or a function.`
  if (column.password && visible) yield `${what} is a password, which cannot be visible.`
  if (column.primary && visible !== undefined)
    yield `${what} is part of the key, which is in every URL. Leave out visible.`
  if (column.generated && editable) yield `${what} is computed by the database, so it cannot be editable.`
  if (input === undefined) return
  const types = INPUTS.get(input)
  if (!types) yield `${what} has the input "${input}". Use ${listOf(INPUTS.keys(), 'or')}.`
  else if (!types.includes(type))
    yield `${what} is of the type ${type}, but the input "${input}" needs ${listOf(types, 'or')}.`
}
