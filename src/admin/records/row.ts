import type { Model } from '../../orm/index.js'
import { digestOf, toJson, truncate } from '../../support/index.js'
import type { Grant } from '../access/grant.js'
import type { Field } from '../resources/field.js'
import { display } from '../values/display.js'
import { inJson, textOf } from '../values/text.js'
import { encodeKey } from './key.js'

const TITLE_LENGTH = 80

/** A record as one visitor sees it. */
export class Row {
  readonly grant: Grant
  readonly record: Model
  /** The records that its foreign keys point at, once `withParents()` has read them. */
  readonly parents = new Map<Field, Row>()

  constructor(grant: Grant, record: Model) {
    this.grant = grant
    this.record = record
  }

  /** Its key as a URL has it. Absent where the table has no key, or a part is NULL. */
  get key(): string | undefined {
    const { key } = this.grant.resource
    if (key.length === 0 || key.some((field) => this.get(field) === null)) return undefined
    return encodeKey(key.map((field) => this.text(field)))
  }

  get isTrashed(): boolean {
    const { trashColumn } = this.grant.resource.model
    return trashColumn !== undefined && Boolean(Reflect.get(this.record, trashColumn.key))
  }

  get title(): string {
    const { title, resource } = this.grant
    const shown = (fields: readonly Field[]): string[] =>
      fields.flatMap((field) => (this.get(field) === null ? [] : display(this.get(field))))
    return truncate(
      shown(title).join(' ').trim() || `${resource.label} #${shown(resource.key).join(', ')}`,
      TITLE_LENGTH,
    )
  }

  /** Changes whenever a visible value does. */
  get version(): string {
    return digestOf(toJson(this)).slice(0, 24)
  }

  /** Its page, or one under that, such as `/edit`. */
  url(page = ''): string | undefined {
    const { key } = this
    if (key === undefined) return undefined
    return `${this.grant.resource.url}/rows/${key}${page}${this.isTrashed ? '?trash=1' : ''}`
  }

  get(field: Field): unknown {
    return this.grant.resource.read(this.record, field)
  }

  text(field: Field): string {
    return textOf(field, this.get(field))
  }

  /** Some values in their JSON forms, by the names of their columns. */
  pick(fields: readonly Field[]): Record<string, unknown> {
    return Object.fromEntries(fields.map((field) => [field.name, inJson(this.get(field))]))
  }

  toJSON(): Record<string, unknown> {
    return this.pick(this.grant.fields)
  }
}
