import type { EndpointsOf } from '../http/index.js'
import type { Call } from './types.js'

// This runs in browsers, so it imports nothing but types.

const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const

export type Client<Routes> = {
  readonly [Verb in (typeof VERBS)[number] as Lowercase<Verb>]: Call<EndpointsOf<Routes>, Verb>
}

export interface ClientOptions {
  /** Sent with every call. */
  readonly headers?: Readonly<Record<string, string>>
  readonly credentials?: 'omit' | 'same-origin' | 'include'
  /** Default: the global one. */
  readonly fetch?: (request: Request) => Promise<Response>
}

interface Given {
  readonly params?: Readonly<Record<string, unknown>>
  readonly query?: unknown
  readonly body?: unknown
  readonly headers?: Readonly<Record<string, string>>
  readonly signal?: AbortSignal
}

/** The server refused a call. */
export class ClientError extends Error {
  override readonly name = 'ClientError'
  readonly status: number
  readonly code: string
  /** Messages by field, for a 422. */
  readonly errors: Readonly<Record<string, readonly string[]>>
  /** All that the server answered. */
  readonly body: unknown

  constructor(status: number, body: unknown) {
    const { code = 'E_HTTP', message = `The server answered ${status}.`, errors = {} } = Object(body)
    super(message)
    this.status = status
    this.code = code
    this.errors = errors
    this.body = body
  }
}

/**
 * Calls an app's routes, with their paths, bodies and results inferred. Import the routes as a type only.
 *
 * @throws {ClientError} for a status of 400 or more.
 * @example
 * const { user } = await client<typeof routes>('https://example.com').get('/users/:id', { params: { id: 1 } })
 */
export function client<Routes>(baseUrl = '', options: ClientOptions = {}): Client<Routes> {
  const call = async (
    method: string,
    path: string,
    { params = {}, query, body, headers, signal }: Given = {},
  ): Promise<unknown> => {
    const search = String(new URLSearchParams(fieldsOf(query) as [string, string][]))
    const content = body === undefined ? undefined : contentOf(body)
    const request = new Request(baseUrl.replace(/\/$/, '') + filled(path, params) + (search && `?${search}`), {
      method,
      signal,
      body: content,
      credentials: options.credentials,
      headers: {
        accept: 'application/json',
        'x-requested-with': 'XMLHttpRequest',
        ...(typeof content === 'string' && { 'content-type': 'application/json' }),
        ...options.headers,
        ...headers,
      },
    })
    const response = await (options.fetch ?? fetch)(request)
    const answer = await answerOf(response)
    if (response.status >= 400) throw new ClientError(response.status, answer)
    return answer
  }
  return Object.fromEntries(
    VERBS.map((verb) => [verb.toLowerCase(), call.bind(undefined, verb)]),
  ) as unknown as Client<Routes>
}

function filled(path: string, params: Readonly<Record<string, unknown>>): string {
  return path.replace(/\/([:*])(\w+)(\??)/g, (_, mark, name, optional) => {
    const value = params[name]
    if (optional && value === undefined) return ''
    const parts = mark === '*' ? String(value).split('/') : [String(value)]
    // "", "." and ".." would lead to another route.
    if (value === undefined || value === null || parts.some((part) => /^\.{0,2}$/.test(part)))
      throw new TypeError(`"${name}" in ${path} cannot be "${value}".`)
    return `/${parts.map(encodeURIComponent).join('/')}`
  })
}

/** JSON. Where there are files in it, it is one part of a form, with `null` in their places. */
function contentOf(body: unknown): string | FormData {
  if (body instanceof FormData) return body
  const json = JSON.stringify(body, (_, value) =>
    typeof value === 'bigint' ? String(value) : value instanceof Blob ? null : value,
  )
  const files = fieldsOf(body).filter(([, value]) => value instanceof Blob)
  if (files.length === 0) return json
  const form = new FormData()
  form.append('_json', json)
  for (const [name, file] of files) form.append(name, file)
  return form
}

/** Nested values under a form's names: `filter[tags][0]`. */
function fieldsOf(value: unknown, name = ''): [string, string | Blob][] {
  if (value === undefined) return []
  if (value instanceof Blob) return [[name, value]]
  if (value === null || value instanceof Date) return [[name, value?.toISOString() ?? '']]
  if (typeof value !== 'object' || (Array.isArray(value) && value.length === 0)) return [[name, String(value)]]
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, name ? `${name}[${key}]` : key))
}

async function answerOf(response: Response): Promise<unknown> {
  const type = response.headers.get('content-type') ?? ''
  if (type === '' || response.status === 204) return undefined
  return /[/+]json\b/.test(type) ? response.json() : type.startsWith('text/') ? response.text() : response.blob()
}
