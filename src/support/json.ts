/** `JSON.stringify`, with a bigint as a string and a Buffer as base64. */
export function toJson(value: unknown): string {
  // A replacer makes stringifying several times slower, so it is used only once a value turns out to need it.
  try {
    const text = JSON.stringify(value) ?? 'null'
    if (!text.includes('{"type":"Buffer","data":[')) return text
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
  }
  return JSON.stringify(value, replace)
}

function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key]
  if (Buffer.isBuffer(original)) return original.toString('base64')
  return typeof value === 'bigint' ? value.toString() : value
}
