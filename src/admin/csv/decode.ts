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
  const encoding = markedEncoding(bytes) ?? chosen ?? guessedEncoding(bytes)
  const { default: iconv } = await import('iconv-lite')
  const text = iconv.decode(bytes, encoding)
  const isDamaged = encoding === 'utf-8' ? !isUtf8(bytes) : !encoding.startsWith('utf') && text.includes('\ufffd')
  if (isDamaged) {
    const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length
    throw unreadable(`Line ${line} has bytes that are not ${encoding}. Save the file as UTF-8, or choose its encoding.`)
  }
  // Old programs end a file with Ctrl-Z, and a file that was saved twice may have two marks.
  return { text: text.replace(/^\ufeff+/, '').replace(/\cZ$/, ''), encoding }
}

function guessedEncoding(bytes: Buffer): Encoding {
  if (isUtf8(bytes)) return 'utf-8'
  // Western words are mostly ASCII. In another script, every byte of a word is past it.
  const isOtherScript = /[\x80-\xff]{4}/.test(bytes.toString('latin1'))
  const unicode = bytes.toString().replace(/\p{ASCII}+/gu, '')
  // UTF-8 with a stray byte is damaged, and would be garbled as Windows-1252.
  if (unicode.replaceAll('\ufffd', '').length * 2 > unicode.length) return 'utf-8'
  if (isOtherScript)
    throw unreadable(
      'The file is not UTF-8, and does not look like Windows-1252. Save it as UTF-8, or choose its encoding.',
    )
  return 'windows-1252'
}

function markedEncoding(bytes: Buffer): Encoding | undefined {
  const start = bytes.subarray(0, 4).toString('hex')
  if (start === 'fffe0000' || start === '0000feff') throw unreadable('The file is UTF-32. Save it as UTF-8.')
  // With no mark, UTF-16 shows by the zero in each Latin letter.
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le'
  if (/^(feff|00..00..)/.test(start)) return 'utf-16be'
  return start.startsWith('efbbbf') ? 'utf-8' : undefined
}
