import type { ColumnType } from '../../database/index.js'
import type { ModelColumn } from '../../orm/index.js'
import { snakeCase } from '../../support/index.js'
import type { FieldOptions } from './definition.js'

const TEXT_TYPES: readonly ColumnType[] = ['string', 'text', 'enum']
const NUMBER_TYPES: readonly ColumnType[] = ['integer', 'bigint', 'float', 'decimal']
// The types of an engine's own that it is known to sort. A SQLite column may have none.
const ORDERED_NATIVE = /^(time|interval|money|inet|cidr|citext|set\(|$)/
const IMAGE_NAME = /(image|img|photo|picture|logo|avatar|thumb|icon|cover)/
// Forms give a meaning to brackets and to names such as `_method`, and browsers change quotes and line breaks.
const PLAIN_NAME = /^[^_[\]"\\%\p{Cc}][^[\]"\\%\p{Cc}]*$/u

/** One column, as the admin shows and edits it. Its values are the stored ones, before any cast. */
export class Field {
  readonly column: ModelColumn
  readonly options: FieldOptions
  /** The column's name in the database, which is its name in URLs, JSON and CSV. */
  readonly name: string
  readonly label: string
  readonly type: ColumnType
  readonly input: FieldOptions['input']
  /** Its name in a form. */
  readonly formName: string
  /** The id of its control. */
  readonly id: string
  readonly isSortable: boolean

  constructor(column: ModelColumn, options: FieldOptions, index: number, nativeType = '') {
    this.isSortable =
      column.type === 'other' ? ORDERED_NATIVE.test(nativeType) : column.type !== 'json' && column.type !== 'binary'
    this.column = column
    this.options = options
    this.name = column.name
    this.label = options.label ?? column.label
    this.type = column.type
    this.input =
      options.input ??
      (column.type !== 'binary' ? undefined : IMAGE_NAME.test(snakeCase(column.name)) ? 'image' : 'file')
    this.formName = PLAIN_NAME.test(column.name) ? column.name : `_column${index}`
    this.id = `field-${index}`
  }

  get isText(): boolean {
    return TEXT_TYPES.includes(this.type)
  }

  get isNumber(): boolean {
    return NUMBER_TYPES.includes(this.type)
  }

  get isDate(): boolean {
    return this.type === 'date' || this.type === 'instant'
  }

  get isFile(): boolean {
    return this.input === 'image' || this.input === 'file'
  }

  /** Its values are kept out of the audit trail. */
  get isSecret(): boolean {
    return this.column.hidden === true || this.options.visible === false
  }

  get isRequired(): boolean {
    const { nullable, default: fallback, autoIncrement, primary } = this.column
    return !nullable && !fallback && !autoIncrement && !(primary && this.type === 'uuid')
  }

  /** A stored value as the record holds it. */
  toRecord(stored: unknown): unknown {
    return this.column.cast && stored !== null ? this.column.cast.read(stored) : stored
  }
}
