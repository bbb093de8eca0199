import { withQuery } from '../paths.js'
import type { Row } from '../records/row.js'
import type { Field } from '../resources/field.js'
import { namesIn } from './uploads.js'

// How a PNG, a JPEG, a GIF and a WebP start.
const PICTURE = /^(89504e47|ffd8ff|47494638|52494646.{8}57454250)/

/** One file of a record's: bytes in a binary column, or a name in storage. */
export interface Attachment {
  readonly name: string
  readonly url: string
  /** Absent where it is no picture. */
  readonly thumbnail: string | undefined
}

export function attachmentsOf(row: Row, field: Field): Attachment[] {
  const value = row.get(field)
  const page = row.url('/file')
  if (page === undefined) return []
  const isPicture = field.input === 'image' && (!Buffer.isBuffer(value) || PICTURE.test(value.toString('hex', 0, 12)))
  return (Buffer.isBuffer(value) ? [field.name] : field.type === 'binary' ? [] : namesIn(value)).map((name, index) => {
    const url = withQuery(page, { column: field.name, index: String(index) })
    return { name, url, thumbnail: isPicture ? `${url}&small=1` : undefined }
  })
}
