import { createHash } from 'node:crypto'
import { CorvelError } from '../support/index.js'
import type { Position } from './source.js'

/*
 * A cursor is `<payload>.<checksum>`. The payload is base64url of the JSON `[version, backwards, ...position]`,
 * with a bigint as {"n": digits} and a Buffer as {"b": base64}. The checksum covers the payload and the sort order.
 * It takes no secret: whatever position a cursor names, it reaches only rows that the query gives anyway.
 */
const VERSION = 1

export interface Cursor {
  readonly position: Position
  readonly backwards: boolean
}

/** The cursor was changed, cut short, or made for another sort order. Status 400. */
export class InvalidCursorError extends CorvelError {
  constructor(cause?: unknown, fault = 'is not valid for this list') {
    super('E_INVALID_CURSOR', `The cursor ${fault}. Start again from the first page.`, { status: 400, cause })
  }
}

export function encodeCursor({ position, backwards }: Cursor, order: string): string {
  const payload = Buffer.from(JSON.stringify([VERSION, backwards, ...position.map(pack)])).toString('base64url')
  return `${payload}.${checksum(payload, order)}`
}

export function decodeCursor(text: unknown, order: string): Cursor {
  const payload = String(text).split('.')[0] ?? ''
  const json = Buffer.from(payload, 'base64url').toString()
  if (Number(/^\[(\d+),/.exec(json)?.[1]) > VERSION)
    throw new InvalidCursorError(undefined, 'is from a newer version of Corvel')
  if (text !== `${payload}.${checksum(payload, order)}`) throw new InvalidCursorError()
  try {
    const [version, backwards, ...position]: unknown[] = JSON.parse(json)
    if (version !== VERSION || typeof backwards !== 'boolean') throw new TypeError('Unknown cursor format.')
    return { backwards, position: position.map(unpack) }
  } catch (error) {
    throw new InvalidCursorError(error)
  }
}

function checksum(payload: string, order: string): string {
  return createHash('sha256').update(`${payload}.${order}`).digest('base64url').slice(0, 12)
}

function pack(value: Position[number]): unknown {
  if (typeof value === 'bigint') return { n: value.toString() }
  return Buffer.isBuffer(value) ? { b: value.toString('base64') } : value
}

function unpack(value: unknown): Position[number] {
  if (value === null || typeof value === 'string' || typeof value === 'number') return value
  const { n, b } = value as { n?: unknown; b?: unknown }
  if (typeof n === 'string') return BigInt(n)
  if (typeof b === 'string') return Buffer.from(b, 'base64')
  throw new TypeError('Unknown value in a cursor.')
}
