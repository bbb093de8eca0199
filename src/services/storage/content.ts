import { bytesOf } from './disk.js'

export interface ContentKind {
  readonly type: string
  readonly extension: string
}

/** What a file is, by its bytes. Any UTF-8 with no control characters is plain text, HTML and SVG too, so nothing runs as a page. */
export async function kindOfContent(content: Blob): Promise<ContentKind> {
  const { fileTypeFromBlob } = await import('file-type')
  const found = await fileTypeFromBlob(content).catch(() => undefined)
  if (found && found.mime !== 'application/xml') return { type: found.mime, extension: found.ext }
  return (await isText(content))
    ? { type: 'text/plain', extension: 'txt' }
    : { type: 'application/octet-stream', extension: 'bin' }
}

async function isText(content: Blob): Promise<boolean> {
  const decoder = new TextDecoder()
  for await (const chunk of bytesOf(content))
    if (/[^\P{Cc}\s]|\ufffd/u.test(decoder.decode(chunk, { stream: true }))) return false
  return true
}
