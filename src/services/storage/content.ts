import { bytesOf } from './disk.js'

const WRITTEN_AS_TEXT = /^text\/|\/(pdf|rtf|postscript|eps)$/

export interface ContentKind {
  readonly type: string
  readonly extension: string
}

/** What a file is, by its bytes. Any UTF-8 with no control characters is plain text, HTML and SVG too, so nothing runs as a page. */
export async function kindOfContent(content: Blob): Promise<ContentKind> {
  const { fileTypeFromBlob } = await import('file-type')
  const found = await fileTypeFromBlob(content).catch(() => undefined)
  // Text can start as a binary format does: "BMI,age" is no bitmap.
  if (!WRITTEN_AS_TEXT.test(found?.mime ?? '') && (await isText(content)))
    return { type: 'text/plain', extension: 'txt' }
  return found && found.mime !== 'application/xml'
    ? { type: found.mime, extension: found.ext }
    : { type: 'application/octet-stream', extension: 'bin' }
}

async function isText(content: Blob): Promise<boolean> {
  const decoder = new TextDecoder()
  for await (const chunk of bytesOf(content))
    if (/[^\P{Cc}\s]|\ufffd/u.test(decoder.decode(chunk, { stream: true }))) return false
  return true
}
