import { CorvelError, isPlainObject } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'
import { whenArrived } from './arrival.js'
import { exchangeOf } from './exchange.js'
import { readMultipart } from './multipart.js'
import type { Fields } from './nested-names.js'
import { parseForm, parseJson } from './parsers.js'
import { tooDeep, tooLarge, tooManyFields, tooManyFiles } from './refusals.js'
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
  if (type === 'multipart/form-data') return takeForm(request, await readMultipart(request.incoming, limits), limits)

  const bytes = await readBytes(request.incoming, limits)
  request.rawBody = bytes
  if (bytes.length === 0) return
  if (request.isForm) return takeForm(request, parseForm(bytes, limits), limits)
  if (type === 'application/json' || type.endsWith('+json')) request.body = parseJson(bytes.toString(), limits)
  else request.body = type.startsWith('text/') ? bytes.toString() : bytes
}

/** Holds a form that has been read to tighter limits than it was read with. */
export function assertWithin({ body, rawBody }: HttpRequest, limits: Limits): void {
  const leavesOf = (value: unknown, depth: number): unknown[] => {
    if (depth > limits.depth) throw tooDeep(limits)
    return isBranch(value) ? Object.values(value).flatMap((item) => leavesOf(item, depth + 1)) : [value]
  }
  const leaves = leavesOf(body, 0)
  const files = leaves.filter((leaf) => leaf instanceof File)
  const text = rawBody ?? Buffer.from(leaves.filter((leaf) => typeof leaf === 'string').join(''))
  if (text.length > limits.bodyBytes) throw tooLarge('The form', limits.bodyBytes)
  if (leaves.length > limits.fields) throw tooManyFields(limits)
  if (files.length > limits.files) throw tooManyFiles(limits)
  if (files.reduce((total, { size }) => total + size, 0) > limits.uploadBytes)
    throw tooLarge('The upload', limits.uploadBytes)
}

function takeForm(
  request: HttpRequest,
  { _method, _token, _form, _secrets, _json, ...fields }: Fields,
  limits: Limits,
): void {
  const override = [_method].flat().at(-1)
  if (request.method === 'POST' && typeof override === 'string' && OVERRIDES.includes(override.toUpperCase()))
    request.method = override.toUpperCase()
  request[exchangeOf].formFields = { token: _token, name: _form, secrets: _secrets }
  request[exchangeOf].hasJsonPart = typeof _json === 'string'
  request.body = typeof _json === 'string' ? withFiles(parseJson(_json, limits), fields) : fields
}

/** Puts files into the places that the JSON has left for them. */
function withFiles(data: unknown, files: unknown): unknown {
  if (!isBranch(data) || !isBranch(files)) return files
  for (const [key, item] of Object.entries(files))
    if (Object.hasOwn(data, key) && !(Array.isArray(data) && key === 'length')) data[key] = withFiles(data[key], item)
  return data
}

function isBranch(value: unknown): value is Fields {
  return Array.isArray(value) || isPlainObject(value)
}

function readBytes(incoming: Incoming, limits: Limits): Promise<Buffer> {
  const limit = limits.bodyBytes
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
    whenArrived(incoming, limits, (error) => (error ? reject(error) : resolve(Buffer.concat(chunks))))
  })
}
