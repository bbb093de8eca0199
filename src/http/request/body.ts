import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { nestFields, tooDeep } from './nested-names.js'
import type { HttpRequest, Incoming } from './request.js'

export function hasBody({ method, headers }: Incoming): boolean {
  if (method === 'GET' || method === 'HEAD') return false
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
}

/** JSON and forms are parsed. Any other text is a string, and the rest is a Buffer. */
export async function readBody(request: HttpRequest, limits: Limits): Promise<unknown> {
  const bytes = await readBytes(request.incoming, limits.bodyBytes)
  const type = request.contentType
  if (bytes.length === 0) return {}
  if (type === 'application/json' || type.endsWith('+json')) return parseJson(bytes.toString(), limits)
  if (type === 'application/x-www-form-urlencoded') return nestFields(new URLSearchParams(bytes.toString()), limits)
  return type.startsWith('text/') ? bytes.toString() : bytes
}

export function tooLarge(what: string, bytes: number): HttpError {
  return new HttpError(413, `${what} is larger than ${bytes} bytes.`, { code: 'E_TOO_LARGE' })
}

export function cutShort(cause?: unknown): HttpError {
  return new HttpError(400, 'The request ended before its body did.', { code: 'E_ABORTED', cause })
}

function readBytes(incoming: Incoming, limit: number): Promise<Buffer> {
  if (Number(incoming.headers['content-length']) > limit) throw tooLarge('The body', limit)
  // `for await` would destroy the socket on a refusal, and the client would never see why.
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const collect = (chunk: Buffer): void => {
      size += chunk.length
      if (size <= limit) return void chunks.push(chunk)
      incoming.off('data', collect)
      reject(tooLarge('The body', limit))
    }
    incoming.on('data', collect)
    incoming.once('end', () => resolve(Buffer.concat(chunks)))
    incoming.once('error', (error) => reject(cutShort(error)))
  })
}

function parseJson(text: string, limits: Limits): unknown {
  let value: unknown
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ''))
  } catch (cause) {
    throw new HttpError(400, 'The body is not valid JSON.', { code: 'E_INVALID_JSON', cause })
  }
  const visit = (item: unknown, depth: number): void => {
    if (typeof item !== 'object' || item === null) return
    if (depth > limits.depth) throw tooDeep(limits)
    // As an own key it is harmless, until someone copies it with Object.assign.
    Reflect.deleteProperty(item, '__proto__')
    for (const child of Object.values(item)) visit(child, depth + 1)
  }
  visit(value, 1)
  return value
}
