import { decoderFor } from '../values/decoders.js'
import type { ColumnShape } from '../values/encode.js'
import type { DefaultInfo } from './table-info.js'
import { isMark, isWord, type Syntax, type Token, tokenise } from './tokens.js'

// Reads defaults and checks, which engines report only as SQL text.

const NOW =
  /^(current_timestamp|current_date|localtimestamp|now|curdate|(replace strftime .*|datetime|date) now( \.000 )?)( \d)?$/
const TYPE_WORDS = ['varying', 'precision', 'with', 'without', 'time', 'zone']

export function parseDefault(
  sql: string | null,
  column: Omit<ColumnShape, 'nullable'>,
  syntax?: Syntax,
): DefaultInfo | undefined {
  if (sql === null) return undefined
  const tokens = essence(sql, syntax)
  const [only] = tokens
  if (NOW.test(tokens.map(({ value }) => value).join(' ')) && only?.kind === 'word') return { kind: 'now' }
  if (!only || tokens.length > 1) return { kind: 'sql', sql }
  if (isWord(only, 'null')) return undefined
  if (isWord(only, 'true', 'false')) return { kind: 'value', value: only.value === 'true' }
  if (only.kind === 'word' || column.type === 'binary') return { kind: 'sql', sql }

  const isNumber = only.kind === 'number' ? column.type === 'other' || column.type === 'boolean' : false
  const raw = isNumber || column.type === 'float' ? Number(only.value) : only.value
  return { kind: 'value', value: decoderFor(column.type, column.scale)?.(raw) ?? raw }
}

/** Reads a check that only lists a column's values: `c in ('a', 'b')`, in whichever form the engine keeps it. */
export function parseEnumCheck(sql: string, syntax?: Syntax): { column: string; values: string[] } | undefined {
  const [column, operator, ...rest] = essence(sql, syntax).filter((token) => !isWord(token, 'check', 'any', 'array'))
  if (!column || (column.kind !== 'word' && column.kind !== 'name')) return undefined
  if (!isWord(operator, 'in') && !isMark(operator, '=')) return undefined
  if (rest.length === 0 || rest.some(({ kind }) => kind !== 'string')) return undefined
  return { column: column.value, values: rest.map(({ value }) => value) }
}

/** The tokens that are left without brackets, commas, casts and character sets. */
function essence(sql: string, syntax?: Syntax): Token[] {
  const tokens = tokenise(sql, syntax)
  let inCast = false
  return tokens.filter((token, index) => {
    const previous = tokens[index - 1]
    inCast = isMark(token, '::', '.')
      ? inCast || token.value === '::'
      : inCast && (isMark(previous, '::', '.') || isWord(token, ...TYPE_WORDS))
    const isCharset = token.kind === 'word' && token.value.startsWith('_') && tokens[index + 1]?.kind === 'string'
    return !inCast && !isCharset && !isMark(token, '(', ')', '[', ']', ',')
  })
}
