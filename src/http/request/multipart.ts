import { createWriteStream, openAsBlob } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { addAbortSignal } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { BusboyHeaders } from '@fastify/busboy'
import { asDiskError, currentScope } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { whenArrived } from './arrival.js'
import { type Fields, nestFields } from './nested-names.js'
import { tooLarge, tooManyFields, tooManyFiles } from './refusals.js'
import type { Incoming } from './request.js'

// Each part has a boundary and headers of its own.
const PART_OVERHEAD = 300

/** A file from a form. It is on disk until the request ends. Its `name` and `type` are whatever the client said. */
export class UploadedFile extends File {
  /** Where it is kept meanwhile. */
  readonly path: string

  constructor(content: Blob, name: string, type: string, path: string) {
    super([content], name, { type })
    this.path = path
  }
}

/** Streams a body's files into a temporary folder, which is removed when the request ends, however it does. */
export async function readMultipart(incoming: Incoming, limits: Limits): Promise<Fields> {
  const most = limits.uploadBytes + limits.bodyBytes + (limits.fields + limits.files) * PART_OVERHEAD
  if (Number(incoming.headers['content-length']) > most) throw tooLarge('The upload', limits.uploadBytes)
  const { Busboy } = await import('@fastify/busboy')
  const parts: [name: string, value: unknown][] = []
  const writes: Promise<unknown>[] = []
  const stop = new AbortController()
  let folder: Promise<string> | undefined
  currentScope.get()?.defer(async () => {
    stop.abort()
    await Promise.allSettled(writes)
    if (folder) await rm(await folder, { recursive: true, force: true })
  })

  await new Promise<void>((resolve, reject) => {
    const parser = new Busboy({
      headers: incoming.headers as BusboyHeaders,
      limits: { fieldSize: limits.bodyBytes + 1 },
      isPartAFile: (_, __, name) => name !== undefined,
    })
    const used = { all: 0, fields: 0, uploads: 0 }
    const refuse = (error: unknown): void => {
      incoming.unpipe(parser)
      reject(error)
    }
    parser.on('field', (name = '', value) => {
      used.fields += Buffer.byteLength(name + value)
      if (used.fields > limits.bodyBytes) refuse(tooLarge('The form', limits.bodyBytes))
      else if (parts.push([name, value]) > limits.fields) refuse(tooManyFields(limits))
    })
    parser.on('file', (name = '', content, fileName, _encoding, type) => {
      // A file that is being written fails through its write, which knows whether the body or the disk was at fault.
      content.on('error', () => fileName || refuse(malformed()))
      // A file input with nothing chosen still sends a part.
      if (!fileName) return void content.resume()
      if (writes.length >= limits.files) return refuse(tooManyFiles(limits))
      const part: [string, unknown] = [name, undefined]
      const number = parts.push(part)
      const counted = async function* (): AsyncGenerator<Buffer> {
        for await (const chunk of addAbortSignal(stop.signal, content)) {
          used.uploads += chunk.length
          if (used.uploads > limits.uploadBytes) return refuse(tooLarge('The upload', limits.uploadBytes))
          yield chunk
        }
      }
      folder ??= mkdtemp(join(tmpdir(), 'corvel-upload-'))
      const write = folder.then(async (parent) => {
        const path = join(parent, String(number))
        await pipeline(counted, createWriteStream(path))
        part[1] = new UploadedFile(await openAsBlob(path), fileName, type, path)
      })
      writes.push(write.catch(refuse))
    })
    parser.on('error', (cause) => refuse(malformed(cause)))
    parser.on('finish', () => void Promise.all(writes).then(() => resolve()))
    incoming.on('data', (chunk: Buffer) => {
      used.all += chunk.length
      if (used.all > most) refuse(tooLarge('The upload', limits.uploadBytes))
    })
    whenArrived(incoming, limits, (error) => error && refuse(error))
    incoming.pipe(parser)
  }).catch((error) => {
    // The parser refuses a body with no boundary by throwing.
    throw error instanceof HttpError || 'errno' in error ? asDiskError(error) : malformed(error)
  })
  return nestFields(parts, limits)
}

function malformed(cause?: unknown): HttpError {
  return new HttpError(400, 'The multipart body is malformed.', { code: 'E_INVALID_MULTIPART', cause })
}
