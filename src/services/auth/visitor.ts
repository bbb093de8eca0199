import { assertNotForged, clearCookie, type HttpRequest, sessionOf, setCookie } from '../../http/index.js'
import type { Model } from '../../orm/index.js'
import type { Grants } from './grants.js'
import type { Users } from './users.js'

export interface Realm {
  readonly users: Users
  readonly remembered: Grants
  readonly api: Grants
  readonly scheme: string
  readonly rememberSeconds: number
}

/** Who one request comes from, as far as one model of users goes. */
export class Visitor {
  readonly #request: HttpRequest
  readonly #realm: Realm
  readonly #sessionKey: string
  readonly #cookie: string
  #user: Promise<Model | null> | undefined

  constructor(request: HttpRequest, realm: Realm) {
    this.#request = request
    this.#realm = realm
    this.#sessionKey = `corvel.auth.${realm.users.table}`
    this.#cookie = `corvel_remember_${realm.users.table.replace(/\W/g, '_')}`
  }

  user(): Promise<Model | null> {
    this.#user ??= this.#identify()
    return this.#user
  }

  async signIn(user: Model, remember: boolean): Promise<void> {
    const { remembered, rememberSeconds: maxAgeSeconds } = this.#realm
    await this.#enter(user)
    this.#user = Promise.resolve(user)
    await this.#forget(!remember)
    if (!remember) return
    const { token } = await remembered.issue(user, { expiresInSeconds: maxAgeSeconds })
    this.#request.beforeSend((outgoing) => setCookie(outgoing, this.#request, this.#cookie, token, { maxAgeSeconds }))
  }

  async signOut(): Promise<void> {
    const token = this.#bearer()
    if (token === undefined) sessionOf(this.#request).destroy()
    else await this.#realm.api.revokeToken(token)
    this.#user = Promise.resolve(null)
    await this.#forget(true)
  }

  /** A request that brings a token is judged by it alone. */
  async #identify(): Promise<Model | null> {
    const token = this.#bearer()
    if (token !== undefined) return this.#realm.api.holder(token)
    const user = (await this.#fromSession()) ?? (await this.#fromCookie())
    // A browser sends its cookies wherever the request came from, and this route may have no `web()`.
    if (user) assertNotForged(this.#request)
    return user
  }

  async #fromSession(): Promise<Model | null> {
    const { users } = this.#realm
    const session = sessionOf(this.#request)
    const claim = await session.get<{ id: string; stamp: string }>(this.#sessionKey)
    if (!claim) return null
    const user = await users.find(claim.id)
    if (user && users.stampOf(user) === claim.stamp) return user
    session.destroy()
    return null
  }

  async #fromCookie(): Promise<Model | null> {
    const token = this.#request.cookie(this.#cookie)
    if (token === undefined) return null
    const user = await this.#realm.remembered.holder(token)
    await (user ? this.#enter(user) : this.#forget(true))
    return user
  }

  async #enter(user: Model): Promise<void> {
    const { users } = this.#realm
    const claim = { id: users.idOf(user), stamp: users.stampOf(user) }
    const session = sessionOf(this.#request)
    const earlier = await session.get<typeof claim>(this.#sessionKey)
    // A guest's basket goes with them. Another user's data does not.
    if (earlier && earlier.id !== claim.id) session.destroy()
    else await session.regenerate()
    session.set(this.#sessionKey, claim)
  }

  async #forget(clearsCookie: boolean): Promise<void> {
    const token = this.#request.cookie(this.#cookie)
    if (token === undefined) return
    await this.#realm.remembered.revokeToken(token)
    if (clearsCookie) this.#request.beforeSend((outgoing) => clearCookie(outgoing, this.#request, this.#cookie))
  }

  #bearer(): string | undefined {
    const [scheme, token = ''] = this.#request.header('authorization')?.split(/ +/) ?? []
    return scheme?.toLowerCase() === this.#realm.scheme.toLowerCase() ? token : undefined
  }
}
