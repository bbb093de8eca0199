import { type KeyValue, sql } from '../../database/index.js'
import {
  type AnyModel,
  describeModel,
  hashPassword,
  type Model,
  type ModelQuery,
  needsRehash,
  verifyPassword,
} from '../../orm/index.js'
import { CorvelError, digestOf, toJson } from '../../support/index.js'

/** The users of one model. Each is found through its global scopes, so one that a scope hides is no user. */
export class Users {
  readonly table: string
  readonly usernameKey: string
  readonly passwordKey: string
  readonly #model: { query(): ModelQuery<Model> }
  readonly #keys: readonly string[]

  constructor(model: AnyModel, username: string) {
    const { table, columns, primaryKey } = describeModel(model)
    const password = columns.find((column) => column.password)
    if (!password || primaryKey.length === 0 || !columns.some(({ key }) => key === username)) {
      throw new CorvelError(
        'E_INVALID_CONFIG',
        `To sign in, ${model.name} needs a primary key, a column.password(), and a column "${username}". Name another with { username }.`,
      )
    }
    this.table = table
    this.usernameKey = username
    this.passwordKey = password.key
    this.#model = model as unknown as { query(): ModelQuery<Model> }
    this.#keys = primaryKey.map(({ key }) => key)
  }

  /** A user's key, as text that `find` takes. */
  idOf(user: Model): string {
    if (!user.isStored()) throw new CorvelError('E_NO_KEY', 'This user is not in the database. Save it first.')
    return toJson(user.getKey())
  }

  /** Changes with the user's password, and so ends whatever was granted under the old one. */
  stampOf(user: Model): string {
    const hash = user.getOriginal(this.passwordKey)
    if (hash === undefined)
      throw new CorvelError('E_NO_KEY', `This user was read without its "${this.passwordKey}". Select it too.`)
    return digestOf(String(hash)).slice(0, 32)
  }

  find(id: string): Promise<Model | null> {
    return this.#model
      .query()
      .fromPrimary()
      .find(JSON.parse(id) as KeyValue)
  }

  /** A name that is stored in lower case can be typed in any. */
  async named(username: unknown): Promise<Model | null> {
    if (typeof username !== 'string' || username.includes('\0')) return null
    const user = await this.#model.query().fromPrimary().where(this.usernameKey, username).first()
    return user ?? (username === username.toLowerCase() ? null : this.named(username.toLowerCase()))
  }

  /** The user with this name and password. A hash of an older kind is replaced while the password is at hand. */
  async verified(username: unknown, password: unknown): Promise<Model | null> {
    if (typeof password !== 'string') return null
    const user = await this.named(username)
    const hash = user?.getOriginal(this.passwordKey)
    if (!user || typeof hash !== 'string') {
      // As slow as a real check, so that the time does not tell which names exist.
      await hashPassword(password)
      return null
    }
    if (!(await verifyPassword(hash, password))) return null
    if (!needsRehash(hash)) return user

    // As a fragment the hash is stored as it is, and an old password need not meet today's rules.
    const row = this.#model.query().where(Object.fromEntries(this.#keys.map((key) => [key, Reflect.get(user, key)])))
    await row.where(this.passwordKey, hash).forceUpdate({ [this.passwordKey]: sql`${await hashPassword(password)}` })
    return user.refresh()
  }
}
