import type { ColumnType } from '../../values/value.js'

export interface DeclaredType {
  readonly type: ColumnType
  readonly length?: number
  readonly precision?: number
  readonly scale?: number
}

// SQLite takes any words as a type. The first pattern that matches wins.
const TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^bool|^tinyint\(1\)/, 'boolean'],
  [/^json/, 'json'],
  [/^uuid/, 'uuid'],
  [/big ?int|^int8/, 'bigint'],
  [/\b(tiny|small|medium)?int(eger|\d)?\b/, 'integer'],
  [/char/, 'string'],
  [/text|clob/, 'text'],
  [/blob|binary/, 'binary'],
  [/real|floa|doub/, 'float'],
  [/^(decimal|numeric|money)/, 'decimal'],
  [/^(datetime|timestamp)/, 'instant'],
  [/^date$/, 'date'],
]

export function parseDeclaredType(declared: string): DeclaredType {
  const text = declared.toLowerCase()
  const type = TYPES.find(([pattern]) => pattern.test(text))?.[1] ?? 'other'
  const [, size, scale = '0'] = /\(\s*(\d{1,9})\s*(?:,\s*(\d{1,3})\s*)?\)/.exec(text) ?? []
  if (size === undefined) return { type }
  if (type === 'decimal') return { type, precision: Number(size), scale: Number(scale) }
  return type === 'string' ? { type, length: Number(size) } : { type }
}
