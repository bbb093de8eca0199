import { isDeepStrictEqual } from 'node:util'
import {
  type CheckName,
  type ColumnDefinition,
  type Decoder,
  decoderFor,
  formatDecimal,
  parseDecimal,
  type ResultColumn,
} from '../../database/index.js'
import { sentenceCase, snakeCase, toJson } from '../../support/index.js'

const AS_IT_IS: Decoder = (raw) => raw

/** One column of a model. A *stored* value has the column's own type; the record's value is that after any cast. */
export class Field {
  /** The record's property. */
  readonly key: string
  /** The column in the database. */
  readonly name: string
  readonly column: ColumnDefinition

  constructor(key: string, column: ColumnDefinition) {
    this.key = key
    this.name = column.name ?? snakeCase(key)
    this.column = column
  }

  /** How messages name it: `teamId` is "Team". */
  get label(): string {
    return (
      this.column.label ?? sentenceCase(this.column.references ? this.key.replace(/(?<=.)(Id|_id)$/, '') : this.key)
    )
  }

  message(check: CheckName, predicate: string): string {
    return this.column.messages?.[check] ?? `${this.label} ${predicate}.`
  }

  toStored(value: unknown): unknown {
    return this.column.cast && value !== null && value !== undefined ? this.column.cast.write(value) : value
  }

  fromStored(stored: unknown): unknown {
    return this.column.cast && stored !== null ? this.column.cast.read(stored) : stored
  }

  /** Reads a result's raw values as stored ones. The model's type decides where the engine reports another. */
  decoderFor({
    type: reported,
    decode = AS_IT_IS,
    isDecoded,
  }: Pick<ResultColumn, 'type' | 'decode' | 'isDecoded'>): Decoder {
    const { type, scale } = this.column
    if (type === 'bigint') return (raw) => asBigint(decode(raw))
    // The record gets a copy, so that a change in place shows against the row.
    if (type === 'binary') return (raw) => copyOf(decode(raw))
    if (isDecoded) return copyOf
    if (type === reported || type === 'other') return decode
    if (type === 'float') return (raw) => (reported === 'decimal' ? Number(raw) : decode(raw))
    const own = decoderFor(type, scale)
    return own ? (raw) => own(decode(raw)) : (raw) => (typeof raw === 'string' ? raw : decode(raw))
  }

  /** Whether two stored values would be the same in the database. */
  isSame(left: unknown, right: unknown): boolean {
    if (left === right) return true
    if (left === null || right === null || left === undefined || right === undefined) return false
    if (this.column.type === 'json') return isSameJson(left, right)
    if (this.column.type === 'decimal' || this.column.type === 'bigint') {
      const [one, other] = [parseDecimal(left), parseDecimal(right)]
      return one !== undefined && other !== undefined && formatDecimal(one) === formatDecimal(other)
    }
    return isDeepStrictEqual(left, right)
  }
}

/** A copy that no change to the original can reach. */
export function copyOf(stored: unknown): unknown {
  if (typeof stored !== 'object' || stored === null) return stored
  if (stored instanceof Date) return new Date(stored)
  return Buffer.isBuffer(stored) ? Buffer.from(stored) : JSON.parse(toJson(stored))
}

/** Text that is equal for equal keys, whether they came as a number, a bigint or a string. */
export function keyText(stored: unknown): string {
  if (stored instanceof Date) return stored.toISOString()
  return Buffer.isBuffer(stored) ? stored.toString('hex') : String(stored)
}

function asBigint(value: unknown): unknown {
  return Number.isSafeInteger(value) ? BigInt(value as number) : value
}

function isSameJson(left: unknown, right: unknown): boolean {
  try {
    return isDeepStrictEqual(copyOf(left), copyOf(right))
  } catch {
    // What cannot be written as JSON has changed, and validation will say so.
    return false
  }
}
