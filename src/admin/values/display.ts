import { toJson } from '../../support/index.js'

/** `1 record`, `3,503 records`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

/** A value as a person reads it. */
export function display(value: unknown): string {
  if (value instanceof Date)
    return value
      .toISOString()
      .replace('T', ' ')
      .replace(/(:00)?\.000Z$|Z$/, '')
  if (Buffer.isBuffer(value)) return counted(value.length, 'byte')
  if (typeof value === 'boolean') return value ? 'Yes' : 'No'
  return typeof value === 'object' ? JSON.stringify(JSON.parse(toJson(value)), null, 2) : String(value)
}
