import type { ForeignKeyInfo } from '../../database/index.js'
import { type AnyModel, describeModel, type Model, type ModelColumn, type ModelQuery } from '../../orm/index.js'
import { sentenceCase } from '../../support/index.js'
import { ROOT } from '../site.js'

/** Columns that point at another table, by their names in the database. No `references.columns` means its primary key. */
export type ForeignKey = Pick<ForeignKeyInfo, 'columns' | 'references'>

export interface ResourceOptions {
  /** Default: made from the table's name. */
  readonly label?: string
  /** Default: those of the model's `references()`. */
  readonly foreignKeys?: readonly ForeignKey[]
}

// The engines cannot all sort or compare these.
const UNORDERED = ['json', 'binary', 'other']

/** A model, as the admin shows it. */
export class Resource {
  /** The table's name, which is in its URLs. */
  readonly name: string
  readonly label: string
  /** All but the hidden ones. */
  readonly columns: readonly ModelColumn[]
  /** Empty where records cannot be told apart, or where doing so would show a hidden column. */
  readonly primaryKey: readonly ModelColumn[]
  readonly foreignKeys: readonly ForeignKey[]
  readonly #model: { query(): ModelQuery<Model> }

  constructor(model: AnyModel, options: ResourceOptions) {
    const { table, columns, primaryKey } = describeModel(model)
    this.#model = model as unknown as { query(): ModelQuery<Model> }
    this.name = table
    this.label = options.label ?? sentenceCase(table)
    this.columns = columns.filter(({ hidden }) => !hidden)
    this.primaryKey = primaryKey.some(({ hidden }) => hidden) ? [] : primaryKey
    this.foreignKeys =
      options.foreignKeys ??
      this.columns.flatMap(({ name, references }) =>
        references
          ? [
              {
                columns: [name],
                references: { table: references.table, columns: references.column ? [references.column] : [] },
              },
            ]
          : [],
      )
  }

  get url(): string {
    return `${ROOT}/data/${encodeURIComponent(this.name)}`
  }

  query(): ModelQuery<Model> {
    return this.#model.query()
  }

  column(name: string): ModelColumn | undefined {
    return this.columns.find((column) => column.name === name)
  }

  isSortable({ type }: ModelColumn): boolean {
    return !UNORDERED.includes(type)
  }

  toJSON(): object {
    const columns = this.columns.map(({ name, type, nullable }) => ({ name, type, nullable }))
    return {
      name: this.name,
      label: this.label,
      url: this.url,
      primaryKey: this.primaryKey.map(({ name }) => name),
      columns,
    }
  }
}

/** Puts a model in the admin. */
export function resource(model: AnyModel, options: ResourceOptions = {}): Resource {
  return new Resource(model, options)
}
