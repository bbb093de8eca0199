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
      .replace(/(\.000)?Z$/, ' UTC')
  if (Buffer.isBuffer(value)) return counted(value.length, 'byte')
  if (typeof value === 'boolean') return value ? 'Yes' : 'No'
  return typeof value === 'object'
    ? JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item), 2)
    : String(value)
}
