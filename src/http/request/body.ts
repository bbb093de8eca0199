import { finished } from 'node:stream'
import { CorvelError } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { exchangeOf } from './exchange.js'
import { readMultipart } from './multipart.js'
import { type Fields, nestFields } from './nested-names.js'
import { cutShort, tooDeep, tooLarge } from './refusals.js'
import type { HttpRequest, Incoming } from './request.js'

const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

export function hasBody({ method, headers }: Incoming): boolean {
  if (method === 'GET' || method === 'HEAD') return false
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
}

/** Sets a request's body. JSON and forms are parsed, any other text is a string, and the rest is a Buffer. */
export async function readBody(request: HttpRequest, limits: Limits): Promise<void> {
  const type = request.contentType
  if (!/^(identity)?$/i.test(request.header('content-encoding') ?? ''))
    throw new HttpError(415, 'A compressed body is not accepted.')
  if (type === 'multipart/form-data') return takeForm(request, await readMultipart(request.incoming, limits))

  const bytes = await readBytes(request.incoming, limits.bodyBytes)
  request.rawBody = bytes
  if (bytes.length === 0) return
  if (request.isForm) return takeForm(request, nestFields(new URLSearchParams(bytes.toString()), limits))
  if (type === 'application/json' || type.endsWith('+json')) request.body = parseJson(bytes.toString(), limits)
  else request.body = type.startsWith('text/') ? bytes.toString() : bytes
}

function takeForm(request: HttpRequest, { _method, _token, _form, ...fields }: Fields): void {
  const override = [_method].flat().at(-1)
  if (request.method === 'POST' && typeof override === 'string' && OVERRIDES.includes(override.toUpperCase()))
    request.method = override.toUpperCase()
  request[exchangeOf].formFields = { token: _token, name: _form }
  request.body = fields
}

function readBytes(incoming: Incoming, limit: number): Promise<Buffer> {
  if (Number(incoming.headers['content-length']) > limit) throw tooLarge('The body', limit)
  if (incoming.readableEnded)
    throw new CorvelError('E_BODY_TAKEN', 'Something has read the body already. Mount Corvel before any body parser.')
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
    finished(incoming, (error) => (error ? reject(cutShort(error)) : resolve(Buffer.concat(chunks))))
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
