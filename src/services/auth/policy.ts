import type { Awaitable } from '../../support/index.js'
import { CorvelError } from '../../support/index.js'
import { ForbiddenError } from './errors.js'

/** For each action, whether a user may do it to a subject. */
export type Rules<User> = Readonly<Record<string, (user: User, ...subject: never[]) => Awaitable<boolean>>>

type SubjectOf<Rule> = Rule extends (user: never, ...subject: infer Subject) => unknown ? Subject : never

interface Users<User> {
  user(): Promise<User | null>
  userOrFail(): Promise<User>
}

/** Says what the current user may do. Make one with `auth.policy()`. */
export class Policy<User, Actions extends Rules<User>> {
  readonly #users: Users<User>
  readonly #rules: Actions

  constructor(users: Users<User>, rules: Actions) {
    this.#users = users
    this.#rules = rules
  }

  /** A guest may do nothing. */
  async allows<Action extends keyof Actions>(action: Action, ...subject: SubjectOf<Actions[Action]>): Promise<boolean> {
    const rule = Object.hasOwn(this.#rules, action) ? this.#rules[action] : undefined
    if (!rule) throw new CorvelError('E_UNKNOWN_ACTION', `The policy has no rule for "${String(action)}".`)
    const user = await this.#users.user()
    return user !== null && (await rule(user, ...(subject as never[]))) === true
  }

  /**
   * Gives the user, if they may.
   *
   * @throws {UnauthenticatedError} for a guest, and {ForbiddenError} for a user who may not.
   */
  async authorize<Action extends keyof Actions>(action: Action, ...subject: SubjectOf<Actions[Action]>): Promise<User> {
    const user = await this.#users.userOrFail()
    if (await this.allows(action, ...subject)) return user
    throw new ForbiddenError()
  }
}
