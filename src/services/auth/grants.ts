import { column, DB, type Migrations, type Query } from '../../database/index.js'
import type { Model } from '../../orm/index.js'
import { digestOf, now, randomToken } from '../../support/index.js'
import type { Users } from './users.js'

const TABLE = 'corvel_tokens'

export const TOKEN_TABLES: Migrations = {
  'tokens-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        id: column.id(),
        digest: column.string(64).unique(),
        kind: column.string(20),
        user_table: column.string(),
        user_id: column.string().index(),
        stamp: column.string(32).nullable(),
        name: column.string().nullable(),
        created_at: column.instant(),
        expires_at: column.instant().nullable().index(),
      }),
  },
}

export interface Grant {
  readonly id: number
  readonly name: string | null
  readonly createdAt: Date
  readonly expiresAt: Date | null
}

/** The tokens of one kind: for the API, for "remember me", or for a password reset. Only their digests are stored. */
export class Grants {
  readonly #users: Users
  readonly #kind: 'api' | 'remember' | 'reset'

  constructor(users: Users, kind: 'api' | 'remember' | 'reset') {
    this.#users = users
    this.#kind = kind
  }

  async issue(
    user: Model,
    { name, expiresInSeconds }: { name?: string; expiresInSeconds?: number },
  ): Promise<Grant & { token: string }> {
    const token = randomToken()
    const createdAt = now()
    const expiresAt = expiresInSeconds === undefined ? null : new Date(createdAt.getTime() + expiresInSeconds * 1000)
    // An API token outlives a change of password, so that changing it does not break a user's scripts.
    const stamp = this.#kind === 'api' ? null : this.#users.stampOf(user)
    await DB.table(TABLE).withoutListeners().where('expires_at', '<', createdAt).delete()
    const owner = { kind: this.#kind, user_table: this.#users.table, user_id: this.#users.idOf(user) }
    const id = await DB.table(TABLE)
      .withoutListeners()
      .insert({ ...owner, digest: digestOf(token), stamp, name, created_at: createdAt, expires_at: expiresAt })
    return { id: Number(id), name: name ?? null, createdAt, expiresAt, token }
  }

  /** The user that a token stands for, while it is good. */
  async holder(token: unknown): Promise<Model | null> {
    const row = typeof token === 'string' ? await this.#live().where('digest', digestOf(token)).first() : null
    const user = row && (await this.#users.find(String(row.user_id)))
    return user && (row.stamp === null || row.stamp === this.#users.stampOf(user)) ? user : null
  }

  async of(user: Model): Promise<Grant[]> {
    const rows: unknown = await this.#held(user)
      .select('id', 'name', 'created_at as createdAt', 'expires_at as expiresAt')
      .orderBy('id')
      .get()
    return rows as Grant[]
  }

  /** Gives whether it was there. */
  async revokeToken(token: string): Promise<boolean> {
    return (await this.#live().where('digest', digestOf(token)).delete()) > 0
  }

  /** Revokes one of a user's tokens, or all of them. Gives how many. */
  revoke(user: Model, id?: number): Promise<number> {
    return (id === undefined ? this.#held(user) : this.#held(user).where('id', id)).delete()
  }

  #held(user: Model): Query {
    return this.#live().where('user_id', this.#users.idOf(user))
  }

  #live(): Query {
    const own = DB.table(TABLE)
      .withoutListeners()
      .fromPrimary()
      .where({ kind: this.#kind, user_table: this.#users.table })
    return own.where((query) => query.whereNull('expires_at').orWhere('expires_at', '>', now()))
  }
}
