import { DOUBLE_DIGITS, formatDecimal, parseDecimal } from './decimal.js'
import { parseInstant } from './instant.js'
import type { ColumnType } from './value.js'

/** Turns what a driver gives, never `null`, into a TypeScript value. What does not fit its type stays as it is. */
export type Decoder = (raw: unknown) => unknown

export function decoderFor(type: ColumnType, scale?: number): Decoder | undefined {
  return type === 'decimal' ? (raw) => decodeDecimal(raw, scale) : decoders[type]
}

/** A number while that is exact, else a bigint. */
export function decodeInteger(raw: unknown): unknown {
  if (typeof raw !== 'bigint' && !(typeof raw === 'string' && /^-?\d+$/.test(raw))) return raw
  const number = Number(raw)
  return Number.isSafeInteger(number) ? number : BigInt(raw)
}

function decodeDecimal(raw: unknown, scale: number | undefined): unknown {
  // Digits past the fifteenth are the noise of binary arithmetic; SQLite itself does not print them.
  const decimal = parseDecimal(typeof raw === 'number' && !Number.isInteger(raw) ? raw.toPrecision(DOUBLE_DIGITS) : raw)
  return decimal ? formatDecimal(decimal, scale) : raw
}

function decodeJson(raw: unknown): unknown {
  if (typeof raw !== 'string') return raw
  try {
    return JSON.parse(raw)
  } catch {
    return raw
  }
}

const decoders: Partial<Record<ColumnType, Decoder>> = {
  integer: decodeInteger,
  bigint: decodeInteger,
  boolean: (raw) => (raw === 0 || raw === 1 ? raw === 1 : raw),
  instant: (raw) => (typeof raw === 'string' ? (parseInstant(raw) ?? raw) : raw),
  json: decodeJson,
}
