import { facade, inject, type Token, token } from '../../container/index.js'
import { CorvelError, digestOf, nowMs, randomToken, toJson } from '../../support/index.js'
import { setCookie } from '../cookies.js'
import type { Outgoing } from '../replies/outgoing.js'
import { exchangeOf } from '../request/exchange.js'
import type { HttpRequest } from '../request/request.js'
import { merged, SessionStore, type StoredSession } from './store.js'

export const SessionSettings: Token<{ readonly cookie: string; readonly lifetimeMs: number }> =
  token('session settings')

// A session that is only read is written again once this share of its life has passed, and not on every request.
const REFRESH_AFTER = 0.1
// How long after a session has ended a browser may still be sending its id, with the new one on the way.
const IN_FLIGHT_MS = 5000

/**
 * One visitor's data, kept between requests as JSON. The store is read on first use, and what has changed is
 * written just before the reply is sent.
 */
export class HttpSession {
  readonly #request: HttpRequest
  readonly #store = inject(SessionStore)
  readonly #settings = inject(SessionSettings)
  /** The id that the request came with. */
  readonly #sentId: string | undefined
  readonly #changes = new Map<string, string | null>()
  #id: string | undefined
  #reading: Promise<StoredSession | undefined> | undefined
  #isSaved = false

  /** @private The app makes it. */
  constructor(request: HttpRequest) {
    this.#request = request
    this.#sentId = request.signedCookie(this.#settings.cookie)
    this.#id = this.#sentId
    request.beforeSend((outgoing) => this.#save(outgoing))
  }

  async get<Value = unknown>(key: string): Promise<Value | undefined>
  async get<Value>(key: string, fallback: Value): Promise<Value>
  async get(key: string, fallback?: unknown): Promise<unknown> {
    const text = (await this.#values()).get(key)
    return text === undefined ? fallback : JSON.parse(text)
  }

  async has(key: string): Promise<boolean> {
    return (await this.#values()).has(key)
  }

  set(key: string, value: unknown): void {
    if (this.#isSaved)
      throw new CorvelError(
        'E_SESSION_SAVED',
        'The reply has been sent, and the session with it. Change it before the handler returns.',
      )
    this.#changes.set(key, value === undefined ? null : toJson(value))
  }

  delete(key: string): void {
    this.set(key, undefined)
  }

  /** Moves the data to a new id, so that whoever knew the old one has nothing. Signing in does this. */
  async regenerate(): Promise<void> {
    const values = await this.#values()
    this.destroy()
    for (const [key, text] of values) this.#changes.set(key, text)
  }

  /** Drops all the data, for good. What is set afterwards goes in a new session. */
  destroy(): void {
    this.#id = randomToken()
    this.#changes.clear()
  }

  /** The token that a form of this visitor's sends back. It is made from the session's id, and costs no store access. */
  csrfToken(): string {
    this.#id ??= randomToken()
    return this.#request.settings.keyring.signature('csrf', this.#id)
  }

  /** @internal */
  isCsrfToken(offered: unknown): boolean {
    return this.#sentId !== undefined && this.#request.settings.keyring.isSignature('csrf', this.#sentId, offered)
  }

  async #values(): Promise<ReadonlyMap<string, string>> {
    const stored = await this.#read()
    return merged(this.#id === this.#sentId ? (stored?.values ?? []) : [], this.#changes)
  }

  #read(): Promise<StoredSession | undefined> {
    this.#reading ??= this.#sentId === undefined ? Promise.resolve(undefined) : this.#store.read(digestOf(this.#sentId))
    return this.#reading
  }

  async #save(outgoing: Outgoing): Promise<void> {
    this.#isSaved = true
    const { cookie, lifetimeMs } = this.#settings
    const expires = nowMs() + lifetimeMs
    const isWriting = this.#changes.size > 0 && this.#id === this.#sentId
    const stored = await (isWriting ? this.#read() : this.#reading?.catch(() => undefined))
    const isDue =
      stored !== undefined &&
      !stored.ended &&
      this.#id === this.#sentId &&
      expires - stored.expires > lifetimeMs * REFRESH_AFTER
    if (this.#changes.size > 0) this.#id ??= randomToken()

    if (this.#sentId !== undefined && this.#id !== this.#sentId) await this.#store.end(digestOf(this.#sentId), expires)
    // A late reply's cookie would overwrite the one from signing in or out. So an ended session is replaced only for
    // a browser that has evidently missed that one.
    if (isWriting && stored?.ended && this.#request[exchangeOf].receivedAt > stored.expires - lifetimeMs + IN_FLIGHT_MS)
      this.#id = randomToken()
    if (this.#id !== undefined && (this.#changes.size > 0 || isDue))
      await this.#store.write(digestOf(this.#id), this.#changes, expires)
    if (this.#id !== undefined && this.#id !== this.#sentId)
      setCookie(outgoing, this.#request, cookie, this.#id, { signed: true })
    outgoing.headers['cache-control'] ??= 'private, no-cache'
  }
}

/** The current request's session. */
export const Session: HttpSession = facade(HttpSession)

export function sessionOf(request: HttpRequest): HttpSession {
  request[exchangeOf].session ??= new HttpSession(request)
  return request[exchangeOf].session
}
