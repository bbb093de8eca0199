import { DB } from '../../database/index.js'
import type { AnyRecord, Model } from '../../orm/index.js'
import { nowMs } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { type Grant, Grants } from './grants.js'
import type { Users } from './users.js'

const RESET_PAUSE_MS = 60_000

export type ApiToken = Grant

/** Tokens that a client sends as `Authorization: <scheme> <token>`. */
export class ApiTokens<User extends AnyRecord> {
  readonly #grants: Grants

  constructor(grants: Grants) {
    this.#grants = grants
  }

  /** This is the only time that the `token` can be seen. Without `expiresInSeconds`, it lasts until it is revoked. */
  create(
    user: User,
    options: { readonly name?: string; readonly expiresInSeconds?: number } = {},
  ): Promise<ApiToken & { readonly token: string }> {
    return this.#grants.issue(asModel(user), options)
  }

  list(user: User): Promise<ApiToken[]> {
    return this.#grants.of(asModel(user))
  }

  /** Gives whether the user had that token. */
  async revoke(user: User, id: number): Promise<boolean> {
    return Number.isInteger(id) && (await this.#grants.revoke(asModel(user), id)) > 0
  }

  revokeAll(user: User): Promise<number> {
    return this.#grants.revoke(asModel(user))
  }
}

export class PasswordResets<User extends AnyRecord> {
  readonly #users: Users
  readonly #resets: Grants
  readonly #api: Grants
  readonly #seconds: number

  constructor(users: Users, api: Grants, seconds: number) {
    this.#users = users
    this.#resets = new Grants(users, 'reset')
    this.#api = api
    this.#seconds = seconds
  }

  /**
   * A token to send to the user, in place of any earlier one. It gives `null` for an unknown name, and within a minute
   * of the last. Answer the same either way, so as not to tell who has an account.
   */
  async requestReset(username: string): Promise<{ user: User; token: string } | null> {
    const user = await this.#users.named(username)
    if (!user || (await this.#resets.of(user)).some(({ createdAt }) => nowMs() - createdAt.getTime() < RESET_PAUSE_MS))
      return null
    await this.#resets.revoke(user)
    const { token } = await this.#resets.issue(user, { expiresInSeconds: this.#seconds })
    return { user: user as unknown as User, token }
  }

  /**
   * Sets a new password, and ends the user's sessions and tokens. The token works once.
   *
   * @throws {ValidationError} on `token`, or for a password that the model refuses. The token is then still good.
   */
  reset(token: string, password: string): Promise<User> {
    return DB.transaction(async () => {
      const user = await this.#resets.holder(token)
      if (!user || !(await this.#resets.revokeToken(token)))
        throw new ValidationError({ token: 'This link is not valid any more. Ask for a new one.' })
      if (typeof password !== 'string')
        throw new ValidationError({ [this.#users.passwordKey]: 'Password is required.' })
      await user.forceUpdate({ [this.#users.passwordKey]: password })
      await this.#api.revoke(user)
      return user as unknown as User
    })
  }
}

function asModel(user: AnyRecord): Model {
  return user as Model
}
