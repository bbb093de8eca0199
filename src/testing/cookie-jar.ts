import { parseSetCookie } from 'cookie'
import { nowMs } from '../support/index.js'

interface Stored {
  readonly name: string
  readonly value: string
  readonly path: string
  readonly expires: number
}

/** Keeps cookies as a browser does for one site: by name and path, until they expire. */
export class CookieJar {
  readonly #cookies = new Map<string, Stored>()

  /** A cookie's value, as it would be sent. */
  get(name: string): string | undefined {
    return this.#live().find((cookie) => cookie.name === name)?.value
  }

  set(name: string, value: string): void {
    this.store(`${name}=${value}`)
  }

  clear(): void {
    this.#cookies.clear()
  }

  /** Takes one `Set-Cookie` header. @internal */
  store(header: string): void {
    const { name, value = '', path = '/', maxAge, expires } = parseSetCookie(header, { decode: (text) => text })
    const end = maxAge === undefined ? (expires?.getTime() ?? Number.POSITIVE_INFINITY) : nowMs() + maxAge * 1000
    this.#cookies.set(`${name};${path}`, { name, value, path, expires: end })
  }

  /** The `Cookie` header for a path. @internal */
  headerFor(pathname: string): string {
    const sent = this.#live().filter(({ path }) => `${pathname}/`.startsWith(path.replace(/\/?$/, '/')))
    return sent.map(({ name, value }) => `${name}=${value}`).join('; ')
  }

  #live(): Stored[] {
    return [...this.#cookies.values()].filter(({ expires }) => expires > nowMs())
  }
}
