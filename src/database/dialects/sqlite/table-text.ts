import { isMark, isWord, type Token, tokenise } from '../../schema/tokens.js'

// SQLite keeps a table's definition only as the text that created it. To change a part and keep the rest, that text is edited.

export const SQLITE_SYNTAX = { brackets: true }

/** One constraint, of a column or of the table. */
export interface Constraint {
  /** Its first keyword after any name: `primary`, `not`, `unique`, `check`, `default`, `references`, `foreign`… */
  readonly kind: string
  readonly sql: string
  /** The same, without `constraint <name>`. */
  readonly body: string
  /** For a table's key, its columns in lower case. */
  readonly columns: readonly string[]
}

export interface ColumnText {
  /** In lower case, since SQLite ignores the case of names. */
  readonly key: string
  /** The name and the type. */
  readonly head: string
  readonly constraints: readonly Constraint[]
}

export interface TableText {
  readonly columns: readonly ColumnText[]
  readonly constraints: readonly Constraint[]
  /** What follows the closing bracket: `without rowid`, `strict`. */
  readonly options: string
}

const OF_TABLES = ['constraint', 'primary', 'unique', 'check', 'foreign']
const OF_COLUMNS = [
  'constraint',
  'primary',
  'not',
  'null',
  'unique',
  'check',
  'default',
  'collate',
  'references',
  'generated',
  'as',
]

type Nested = Token & { readonly depth: number }

export function parseTable(sql: string): TableText {
  const tokens = withDepth(tokenise(sql, SQLITE_SYNTAX))
  const inside = tokens.filter(({ depth }) => depth > 0)
  const items = split(inside, (token) => token.depth === 1 && isMark(token, ',')).map((item) =>
    isMark(item[0], ',') ? item.slice(1) : item,
  )
  const text = (part: readonly Token[]): string => sql.slice(part[0]?.start ?? 0, part.at(-1)?.end ?? 0)
  const toConstraint = (part: readonly Nested[]): Constraint => {
    const body = isWord(part[0], 'constraint') ? part.slice(2) : part
    return { kind: body[0]?.value ?? '', sql: text(part), body: text(body), columns: firstList(body) }
  }

  const columns = items
    .filter((item) => !isWord(item[0], ...OF_TABLES))
    .map((item): ColumnText => {
      const [head = [], ...parts] = split(item, startsConstraint(OF_COLUMNS))
      return { key: head[0]?.value.toLowerCase() ?? '', head: text(head), constraints: parts.map(toConstraint) }
    })
  // The commas between a table's constraints are optional.
  const constraints = items
    .filter((item) => isWord(item[0], ...OF_TABLES))
    .flatMap((item) => split(item, startsConstraint(OF_TABLES)))
  const closing = tokens.findLastIndex((token) => token.depth === 0 && isMark(token, ')'))
  return { columns, constraints: constraints.map(toConstraint), options: text(tokens.slice(closing + 1)) }
}

/** The text from the opening bracket on. */
export function writeTable({ columns, constraints, options }: TableText): string {
  const items = [
    ...columns.map((column) => [column.head, ...column.constraints.map(({ sql }) => sql)].join(' ')),
    ...constraints.map(({ sql }) => sql),
  ]
  return `(\n  ${items.join(',\n  ')}\n) ${options}`.trimEnd()
}

/** The table without one kind of key on exactly these columns, whether it was stated on the column or on the table. */
export function withoutKey(table: TableText, kinds: readonly string[], columns: readonly string[]): TableText {
  const wanted = columns.join('\0').toLowerCase()
  const keep = (constraints: readonly Constraint[], on?: string): Constraint[] =>
    constraints.filter(({ kind, columns }) => !kinds.includes(kind) || (on ?? columns.join('\0')) !== wanted)
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, constraints: keep(column.constraints, column.key) })),
    constraints: keep(table.constraints),
  }
}

function startsConstraint(
  keywords: readonly string[],
): (token: Nested, index: number, tokens: readonly Nested[]) => boolean {
  return (token, index, tokens) =>
    token.depth === 1 &&
    isWord(token, ...keywords) &&
    // In `set null`, `not null`, `default null`, `always as` and `not deferrable`, a keyword starts nothing.
    !isWord(tokens[index - 1], 'set', 'not', 'always') &&
    !(isWord(token, 'null') && isWord(tokens[index - 1], 'default')) &&
    !isWord(tokens[index + 1], 'deferrable') &&
    !isWord(tokens[index - 2], 'constraint')
}

function firstList(tokens: readonly Nested[]): string[] {
  const end = tokens.findIndex((token) => token.depth === 1 && isMark(token, ')'))
  return tokens
    .slice(0, Math.max(0, end))
    .filter((token, index) => token.depth === 2 && isMark(tokens[index - 1], '(', ','))
    .map(({ value }) => value.toLowerCase())
}

/** A bracket has the depth of what is outside it. */
function withDepth(tokens: readonly Token[]): Nested[] {
  let depth = 0
  return tokens.map((token) => {
    if (isMark(token, ')')) depth--
    return { ...token, depth: isMark(token, '(') ? depth++ : depth }
  })
}

function split(
  tokens: readonly Nested[],
  startsPart: (token: Nested, index: number, tokens: readonly Nested[]) => boolean,
): Nested[][] {
  const parts: Nested[][] = []
  for (const [index, token] of tokens.entries()) {
    if (index === 0 || startsPart(token, index, tokens)) parts.push([])
    parts.at(-1)?.push(token)
  }
  return parts
}
