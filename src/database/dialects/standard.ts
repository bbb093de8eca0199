import { invalidQuery } from '../errors.js'
import type { Writer } from '../sql/writer.js'
import { formatInstant } from '../values/instant.js'
import type { Value } from '../values/value.js'
import type { Conflict, JsonPath } from './dialect.js'

// The SQL that at least two of the engines share.

export function quoteWith(mark: string): (name: string) => string {
  return (name) => {
    if (name.includes('\0')) throw invalidQuery('A name cannot hold a NUL character.')
    return mark + (name.includes(mark) ? name.replaceAll(mark, mark + mark) : name) + mark
  }
}

export function standardLiteral(value: Value): string {
  if (typeof value === 'string') return `'${value.replaceAll("'", "''")}'`
  if (value instanceof Date) return `'${formatInstant(value)}'`
  return Buffer.isBuffer(value) ? `x'${value.toString('hex')}'` : String(value)
}

/** `$."key"[0]` */
export function jsonPathText(path: JsonPath): string {
  return `$${path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${JSON.stringify(key)}`)).join('')}`
}

export function standardOnConflict(writer: Writer, { target, update }: Conflict): string {
  const assignments = update.map((column) => `${writer.quote(column)} = excluded.${writer.quote(column)}`)
  const action = assignments.length > 0 ? `do update set ${assignments.join(', ')}` : 'do nothing'
  return target ? `on conflict (${writer.list(target)}) ${action}` : `on conflict ${action}`
}
