import { createHash } from 'node:crypto'
import { crc32, deflateSync } from 'node:zlib'

const CELLS = 7
const CELL_PIXELS = 36
const SIZE = CELLS * CELL_PIXELS

/** A mirrored pattern that a name decides, as a PNG of two colours. */
export function identicon(name: string): Buffer {
  const hash = createHash('sha256').update(name).digest()
  const isInk = (x: number, y: number): boolean => {
    const [across, down] = [Math.abs(Math.floor(x / CELL_PIXELS) - 3), Math.floor(y / CELL_PIXELS)]
    return across < 3 && down > 0 && down < CELLS - 1 && hash.readUInt8(down * 3 + across) % 2 === 0
  }
  // Each line starts with its filter, which is none.
  const lines = Array.from({ length: SIZE }, (_, y) =>
    Buffer.from([0, ...Array.from({ length: SIZE }, (_, x) => Number(isInk(x, y)))]),
  )
  const ink = [...hash.subarray(-3)].map((byte) => 40 + (byte % 150))
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([word(SIZE), word(SIZE), Buffer.from([8, 3, 0, 0, 0])])),
    chunk('PLTE', Buffer.from([...ink.map((value) => 215 + Math.round(value / 5)), ...ink])),
    chunk('IDAT', deflateSync(Buffer.concat(lines))),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data])
  return Buffer.concat([word(data.length), body, word(crc32(body))])
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}
