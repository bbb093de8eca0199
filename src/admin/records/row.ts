import { createHash } from 'node:crypto'
import type { Model } from '../../orm/index.js'
import type { Resource } from '../resources/resource.js'
import type { Site } from '../site.js'
import { recordUrl, textOf } from './key.js'

/** A record's visible values, by the names of their columns. */
export class Row {
  readonly resource: Resource
  readonly #values: ReadonlyMap<string, unknown>

  constructor(resource: Resource, values: ReadonlyMap<string, unknown>) {
    this.resource = resource
    this.#values = values
  }

  get key(): unknown[] {
    return this.resource.primaryKey.map(({ name }) => this.get(name))
  }

  /** Absent where the table has no key. */
  get url(): string | undefined {
    return recordUrl(this.resource, this.key)
  }

  /** Changes whenever a value does. */
  get version(): string {
    return createHash('sha256').update(JSON.stringify(this)).digest('base64url').slice(0, 22)
  }

  get(name: string): unknown {
    return this.#values.get(name)
  }

  /** Where a column's foreign key leads: to the record, or to a filtered list where it names other columns than the key. */
  linkFrom(name: string, site: Site): string | undefined {
    const key = this.resource.foreignKeys.find(({ columns }) => columns.includes(name))
    const parent = key && site.find(key.references.table)
    if (!parent) return undefined
    const keyNames = parent.primaryKey.map((column) => column.name)
    const targets = key.references.columns.length > 0 ? key.references.columns : keyNames
    const values = key.columns.map((column) => this.get(column))
    if (
      values.some((value) => value === null || value === undefined) ||
      !targets.every((target) => parent.column(target))
    )
      return undefined
    if (targets.length === keyNames.length && keyNames.every((part) => targets.includes(part))) {
      return recordUrl(
        parent,
        keyNames.map((part) => values[targets.indexOf(part)]),
      )
    }
    return `${parent.url}?${new URLSearchParams(targets.map((target, index): [string, string] => [`filter[${target}]`, textOf(values[index])]))}`
  }

  toJSON(): Record<string, unknown> {
    return Object.fromEntries(Array.from(this.#values, ([name, value]) => [name, inJson(value)]))
  }
}

export function rowOf(resource: Resource, record: Model): Row {
  const entries = resource.columns.map(({ key, name, cast }) => {
    const value: unknown = Reflect.get(record, key)
    return [name, cast && value !== null ? cast.write(value) : value] as const
  })
  return new Row(resource, new Map(entries))
}

function inJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inJson)
  return typeof value === 'bigint' || Buffer.isBuffer(value) ? textOf(value) : value
}
