import type { KeyValue } from '../../database/index.js'
import type { ModelColumn } from '../../orm/index.js'
import type { Resource } from '../resources/resource.js'

/** A stored value as it is written in a URL. */
export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString()
  return Buffer.isBuffer(value) ? value.toString('base64') : String(value)
}

export function valueFrom({ type }: ModelColumn, text: string): string | Buffer {
  return type === 'binary' ? Buffer.from(text, 'base64') : text
}

/** A record's URL: the parts of its key, each percent-encoded, joined by commas. */
export function recordUrl({ url }: Resource, parts: readonly unknown[]): string | undefined {
  if (parts.length === 0 || parts.some((part) => part === null || part === undefined)) return undefined
  const key = parts.map((part) => encodeURIComponent(textOf(part))).join(',')
  // A browser would take "", "." and ".." for steps in the path. A comma after the last part changes nothing.
  return `${url}/rows/${/^\.{0,2}$/.test(key) ? `${key},` : key}`
}

/** The key in a URL, or nothing if it has the wrong number of parts. */
export function parseKey({ primaryKey }: Resource, encoded: string): KeyValue | undefined {
  const parts = (primaryKey.length === 1 && /^\.{0,2},$/.test(encoded) ? encoded.slice(0, -1) : encoded)
    .split(',')
    .map(decodeURIComponent)
  if (parts.length !== primaryKey.length) return undefined
  const values = primaryKey.map((column, index) => valueFrom(column, parts[index] ?? ''))
  return values.length === 1 ? values[0] : values
}
