/** A key as a URL has it: its parts, each percent-encoded, joined by commas. */
export function encodeKey(parts: readonly string[]): string {
  const key = parts.map(encodeURIComponent).join(',')
  // A browser would take "", "." and ".." for steps in the path. A comma after the last part changes nothing.
  return /^\.{0,2}$/.test(key) ? `${key},` : key
}

/** The parts of a key, or nothing if it is malformed or has another number of them. */
export function decodeKey(key: string, length: number): string[] | undefined {
  const parts = (length === 1 && /^\.{0,2},$/.test(key) ? key.slice(0, -1) : key).split(',')
  try {
    return parts.length === length ? parts.map(decodeURIComponent) : undefined
  } catch {
    return undefined
  }
}
