import type mysql from 'mysql2'
import { decoderFor } from '../../values/decoders.js'
import type { ColumnType } from '../../values/value.js'
import type { ResultColumn } from '../driver.js'

const TINY = 1
const FLOAT = 4
const BIT = 16
const ENUM_FLAG = 256
const BINARY_CHARSET = 63

// The protocol's numbers for column types.
const TYPES: Record<number, ColumnType | undefined> = {
  0: 'decimal',
  1: 'integer',
  2: 'integer',
  3: 'integer',
  4: 'float',
  5: 'float',
  7: 'instant',
  8: 'bigint',
  9: 'integer',
  10: 'date',
  11: 'other',
  12: 'instant',
  13: 'integer',
  245: 'json',
  246: 'decimal',
  255: 'other',
}

/** The columns that a statement gave when it last ran. */
export interface Described {
  fields: readonly mysql.FieldPacket[]
  columns: readonly ResultColumn[]
}

/** Gives the very same list as last time, unless the server has prepared the statement anew for a changed table. */
export function describeFields(fields: readonly mysql.FieldPacket[], last: Described): readonly ResultColumn[] {
  if (fields.length !== last.fields.length || fields.some((field, index) => !isSameField(field, last.fields[index]))) {
    last.fields = fields
    last.columns = fields.map(describeField)
  }
  return last.columns
}

function isSameField(field: mysql.FieldPacket, other: mysql.FieldPacket | undefined): boolean {
  return (
    field.name === other?.name &&
    field.columnType === other.columnType &&
    field.columnLength === other.columnLength &&
    field.decimals === other.decimals &&
    field.flags === other.flags &&
    field.characterSet === other.characterSet &&
    field.extendedFormat === other.extendedFormat
  )
}

export function describeField(field: mysql.FieldPacket): ResultColumn {
  const { name, columnType, columnLength, decimals } = field
  if (columnType === BIT && columnLength === 1) {
    return { name, type: 'boolean', decode: (raw) => (raw as Buffer)[0] === 1 }
  }
  if (columnType === FLOAT) return { name, type: 'float', decode: shortestSingle }
  const type = typeOf(field)
  return type === 'decimal'
    ? { name, type, scale: decimals, decode: undefined }
    : { name, type, decode: decoderFor(type) }
}

/** 0.1 as a 32-bit float arrives as 0.10000000149. This gives the shortest number that is stored as the same. */
function shortestSingle(raw: unknown): unknown {
  const candidates = [6, 7, 8, 9].map((digits) => Number(Number(raw).toPrecision(digits)))
  return candidates.find((candidate) => Math.fround(candidate) === raw) ?? raw
}

function typeOf({ columnType = -1, columnLength, characterSet, flags, extendedFormat }: mysql.FieldPacket): ColumnType {
  if (columnType === TINY && columnLength === 1) return 'boolean'
  // MariaDB's JSON is text with a mark on it.
  if (extendedFormat === 'json') return 'json'
  if (Number(flags) & ENUM_FLAG) return 'enum'
  return TYPES[columnType] ?? (characterSet === BINARY_CHARSET ? 'binary' : 'string')
}
