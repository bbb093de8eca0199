import { isUtf8 } from 'node:buffer'
import { HttpError } from '../../http/index.js'
import type { Answers } from './choices.js'

export type Encoding = NonNullable<Answers['encoding']>

// A zip, which is what .xlsx and .ods are, and the older .xls.
const WORKBOOKS = ['504b0304', 'd0cf11e0']

export function unreadable(message: string): HttpError {
  return new HttpError(422, message, { code: 'E_INVALID_CSV' })
}

/** A file's text. One that is neither marked nor UTF-8 is taken for Windows-1252, unless another encoding was chosen. */
export async function decode(
  bytes: Buffer,
  chosen: Encoding | undefined,
): Promise<{ text: string; encoding: Encoding }> {
  if (WORKBOOKS.includes(bytes.subarray(0, 4).toString('hex')))
    throw unreadable('This is a workbook or an archive. Save it as CSV first.')
  const encoding = markedEncoding(bytes) ?? chosen ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252')
  const { default: iconv } = await import('iconv-lite')
  const text = iconv.decode(bytes, encoding)
  const isDamaged = encoding === 'utf-8' ? !isUtf8(bytes) : !encoding.startsWith('utf') && text.includes('\ufffd')
  if (isDamaged)
    throw unreadable(`The file has bytes that are not ${encoding}. Choose its encoding, or save it as UTF-8.`)
  // Old programs end a file with Ctrl-Z, and a file that was saved twice may have two marks.
  return { text: text.replace(/^\ufeff+/, '').replace(/\cZ$/, ''), encoding }
}

function markedEncoding(bytes: Buffer): Encoding | undefined {
  const start = bytes.subarray(0, 4).toString('hex')
  if (start === 'fffe0000' || start === '0000feff') throw unreadable('The file is UTF-32. Save it as UTF-8.')
  // With no mark, UTF-16 shows by the zero in each Latin letter.
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le'
  if (/^(feff|00..00..)/.test(start)) return 'utf-16be'
  return start.startsWith('efbbbf') ? 'utf-8' : undefined
}
