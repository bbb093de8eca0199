import type { App } from '../app/index.js'
import { replyOf } from '../http/index.js'
import { toJson } from '../support/index.js'
import { CookieJar } from './cookie-jar.js'
import { TestResponse } from './response.js'

const ORIGIN = 'http://localhost'
const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

export interface TestRequest {
  readonly headers?: Readonly<Record<string, string>>
  /** Sends this as JSON, and asks for JSON. */
  readonly json?: unknown
  /** Sends these fields as a browser's form does. With a `File` among them, it is multipart. */
  readonly form?: Readonly<Record<string, string | number | boolean | Blob | readonly (string | number | Blob)[]>>
  readonly followRedirects?: boolean
}

/** Calls an app in this process, as a browser on its own site would. Swaps, clocks and transactions reach the handlers. */
export class TestClient {
  readonly cookies = new CookieJar()
  readonly #app: App
  readonly #headers: Readonly<Record<string, string>>
  #lastPage: string | undefined

  constructor(app: App, headers: Readonly<Record<string, string>>) {
    this.#app = app
    this.#headers = headers
  }

  get(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('GET', path, options)
  }

  /** A GET that asks for JSON. */
  getJson(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.get(path, { ...options, headers: { accept: 'application/json', ...options?.headers } })
  }

  post(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('POST', path, options)
  }

  put(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('PUT', path, options)
  }

  patch(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('PATCH', path, options)
  }

  delete(path: string, options?: TestRequest): Promise<TestResponse> {
    return this.request('DELETE', path, options)
  }

  async request(method: string, path: string, options: TestRequest = {}): Promise<TestResponse> {
    let next = { method, url: new URL(path, ORIGIN), options }
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      const response = await this.#send(next.method, next.url, next.options)
      const location = response.headers.get('location')
      if (!options.followRedirects || location === null || !REDIRECTS.includes(response.status)) return response
      const url = new URL(location, next.url)
      if (url.origin !== ORIGIN) return response
      next = response.status >= 307 ? { ...next, url } : { method: 'GET', url, options: { headers: options.headers } }
    }
    throw new RangeError(`${path} redirected more than ${MAX_REDIRECTS} times.`)
  }

  async #send(method: string, url: URL, { json, form, headers: own }: TestRequest): Promise<TestResponse> {
    const headers = new Headers({
      ...(json === undefined
        ? { accept: 'text/html' }
        : { accept: 'application/json', 'content-type': 'application/json' }),
      'sec-fetch-site': 'same-origin',
      cookie: this.cookies.headerFor(url.pathname),
      ...(this.#lastPage && { referer: this.#lastPage }),
    })
    for (const [name, value] of Object.entries({ ...this.#headers, ...own })) headers.set(name, value)

    const response = await this.#app.fetch(
      new Request(url, { method, headers, body: json === undefined ? form && bodyOf(form) : toJson(json) }),
    )
    for (const cookie of response.headers.getSetCookie()) this.cookies.store(cookie)
    if (method === 'GET' && response.headers.get('content-type')?.startsWith('text/html')) this.#lastPage = url.href
    return new TestResponse(response, await response.text(), replyOf(response))
  }
}

/**
 * @example
 * const response = await testClient(app).post('/users', { form: { email: 'a@example.com' } })
 * response.assertRedirect('/users/1').assertFlash('success')
 */
export function testClient(app: App, { headers = {} }: Pick<TestRequest, 'headers'> = {}): TestClient {
  return new TestClient(app, headers)
}

function bodyOf(form: NonNullable<TestRequest['form']>): FormData | URLSearchParams {
  const fields = Object.entries(form).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, value instanceof Blob ? value : String(value)] as const),
  )
  const body = fields.some(([, value]) => value instanceof Blob) ? new FormData() : new URLSearchParams()
  for (const [name, value] of fields) body.append(name, value as string)
  return body
}
