/** A piece of SQL. `value` is a word in lower case, or a string or a quoted name without its quotes. */
export interface Token {
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'mark'
  readonly value: string
  readonly start: number
  readonly end: number
}

export interface Syntax {
  /** A backslash in a string escapes the next character, as in MySQL. */
  readonly backslashes?: boolean
  /** Square brackets quote a name, as in SQLite. */
  readonly brackets?: boolean
}

const ESCAPES: Record<string, string> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' }

/** Splits the SQL that an engine reports of its own schema. Comments and spaces are left out. */
export function tokenise(sql: string, { backslashes, brackets }: Syntax = {}): Token[] {
  const pattern = new RegExp(
    [
      String.raw`--[^\n]*|/\*[^]*?\*/`,
      `(?<string>'(?:${backslashes ? String.raw`[^'\\]|\\[^]` : "[^']"}|'')*')`,
      String.raw`(?<name>"(?:[^"]|"")*"|\x60(?:[^\x60]|\x60\x60)*\x60${brackets ? String.raw`|\[[^\]]*\]` : ''})`,
      String.raw`(?<number>-?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?(?![\w$]))`,
      String.raw`(?<word>[\w$\x80-\uffff]+)`,
      String.raw`(?<mark>::|\S)`,
    ].join('|'),
    'g',
  )
  return [...sql.matchAll(pattern)].flatMap(({ 0: text, index: start, groups = {} }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) as Token['kind'] | undefined
    return kind ? [{ kind, value: unquoted(kind, text, backslashes), start, end: start + text.length }] : []
  })
}

export function isWord(token: Token | undefined, ...words: string[]): boolean {
  return token?.kind === 'word' && words.includes(token.value)
}

export function isMark(token: Token | undefined, ...marks: string[]): boolean {
  return token?.kind === 'mark' && marks.includes(token.value)
}

function unquoted(kind: Token['kind'], text: string, backslashes = false): string {
  if (kind !== 'string' && kind !== 'name') return text.toLowerCase()
  const quote = text.charAt(0)
  const inside = text.slice(1, -1)
  if (quote === '[') return inside
  if (kind === 'name' || !backslashes) return inside.replaceAll(quote + quote, quote)
  return inside.replace(/''|\\(.)/gs, (_, escaped?: string) => (escaped ? (ESCAPES[escaped] ?? escaped) : "'"))
}
