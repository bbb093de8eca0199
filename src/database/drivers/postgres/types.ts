import type pg from 'pg'
import { POSTGRES_TYPES } from '../../dialects/postgres/types.js'
import { type Decoder, decoderFor } from '../../values/decoders.js'
import type { ColumnType } from '../../values/value.js'
import type { ResultColumn } from '../driver.js'

const TEXT_ARRAY = 1009

const byOid = new Map(POSTGRES_TYPES.map(({ oid, type }) => [oid, type]))
const byArrayOid = new Map(POSTGRES_TYPES.map(({ arrayOid, type }) => [arrayOid, type]))

const textDecoders: Partial<Record<ColumnType, Decoder | undefined>> = {
  integer: Number,
  float: Number,
  boolean: (text) => text === 't',
  binary: (text) => Buffer.from(String(text).slice(2), 'hex'),
  decimal: undefined,
}

export function describeField({ name, dataTypeID, dataTypeModifier }: pg.FieldDef, library: typeof pg): ResultColumn {
  const elementType = byArrayOid.get(dataTypeID)
  if (elementType) return { name, type: 'other', decode: arrayDecoder(elementType, library) }
  const type = byOid.get(dataTypeID) ?? 'other'
  // A numeric's modifier is its precision and scale packed together, plus the four bytes of its header.
  const scale = type === 'decimal' && dataTypeModifier >= 4 ? (dataTypeModifier - 4) & 0x3ff : undefined
  return { name, type, scale, decode: textDecoder(type) }
}

function textDecoder(type: ColumnType): Decoder | undefined {
  return type in textDecoders ? textDecoders[type] : decoderFor(type)
}

function arrayDecoder(type: ColumnType, library: typeof pg): Decoder {
  const split: Decoder = library.types.getTypeParser(TEXT_ARRAY as never)
  const decode = textDecoder(type)
  const decodeItem: Decoder = (item) => {
    if (Array.isArray(item)) return item.map(decodeItem)
    return item === null || !decode ? item : decode(item)
  }
  return (text) => decodeItem(split(text))
}
