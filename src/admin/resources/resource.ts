import type { Database } from '../../database/index.js'
import { describeModel, type Model, type ModelSummary } from '../../orm/index.js'
import { sentenceCase, snakeCase } from '../../support/index.js'
import { ROOT } from '../paths.js'
import type { AnyOptions, AnyQuery, ResourceDefinition } from './definition.js'
import { Field } from './field.js'

/** A model, as the admin shows it to a visitor who may see everything. */
export class Resource {
  readonly definition: ResourceDefinition
  readonly options: AnyOptions
  readonly model: ModelSummary
  /** The table's name, which is in its URLs. */
  readonly name: string
  readonly label: string
  readonly url: string
  readonly fields: readonly Field[]
  /** Empty where records cannot be told apart, or where doing so would show a hidden column. */
  readonly key: readonly Field[]

  constructor(definition: ResourceDefinition) {
    const { model, options } = definition
    this.definition = definition
    this.options = options
    this.model = describeModel(model)
    this.name = this.model.table
    this.label = options.label ?? sentenceCase(this.name)
    this.url = `${ROOT}/data/${encodeURIComponent(this.name)}`
    const given = new Map(Object.entries(options.fields ?? {}))
    this.fields = this.model.columns.map(
      (column, index) =>
        new Field(
          column,
          given.get(column.key) ?? {},
          index,
          definition.table?.columns.find(({ name }) => name === column.name)?.nativeType,
        ),
    )
    const key = this.fields.filter(({ column }) => column.primary)
    this.key = key.some(({ isSecret }) => isSecret) ? [] : key
  }

  get db(): Database {
    return this.model.database()
  }

  get hasTrash(): boolean {
    return this.model.trashColumn !== undefined && 'onlyTrashed' in this.query()
  }

  /** Past the visitor's permissions. */
  query(): AnyQuery {
    return (this.definition.model as unknown as { query(): AnyQuery }).query()
  }

  /** A cast is not asked to write the value again: one that encrypts would give another each time. */
  read(record: Model, { column }: Field): unknown {
    return (column.cast ? this.model.storedValue(record, column.key) : Reflect.get(record, column.key)) ?? null
  }

  /** The field of a column in the database. */
  named(name: string): Field | undefined {
    return this.fields.find((field) => field.name === name)
  }

  /** The fields of some of the model's properties. */
  keyed(keys: string | readonly string[] | undefined): Field[] {
    return [keys ?? []].flat().flatMap((key) => this.fields.find(({ column }) => column.key === key) ?? [])
  }
}

const TITLES = [
  [/^(full|display)_name$/],
  [/^(first|given)_?name$/, /^(last|family|sur)_?name$/],
  [/^name$/],
  [/^(title|subject|label|headline)$/],
  [/^(username|email|login|slug|code)$/],
  [/(_name|_title|_number)$/],
]

/** The fields that most likely name a record. With none, its key does. */
export function guessTitle(fields: readonly Field[]): Field[] {
  const texts = fields.filter(({ isText, isFile }) => isText && !isFile)
  const found = TITLES.map((patterns) =>
    patterns.map((pattern) => texts.find(({ name }) => pattern.test(snakeCase(name).replaceAll(' ', '_')))),
  )
  const fallback = texts.find(({ type, column }) => type !== 'enum' && !column.nullable && !column.references)
  return found.find((parts) => parts.every((part) => part !== undefined)) ?? (fallback ? [fallback] : [])
}
