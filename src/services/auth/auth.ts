import { type Container, inject, type Provider } from '../../container/index.js'
import { Database, migrateOwnTables } from '../../database/index.js'
import {
  ErrorRegistry,
  HttpRequest,
  isLocalPath,
  isNavigation,
  type Middleware,
  networkOf,
  RateLimiter,
  type RedirectReply,
  redirect,
  requestInFlight,
  sessionOf,
} from '../../http/index.js'
import type { AnyModel, AnyRecord, Model } from '../../orm/index.js'
import { Ambient, currentRequest, type Empty, getOrInsert, sentenceCase } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import { UnauthenticatedError } from './errors.js'
import { Grants, TOKEN_TABLES } from './grants.js'
import { Policy, type Rules } from './policy.js'
import { ApiTokens, PasswordResets } from './tokens.js'
import { Users } from './users.js'
import { type Realm, Visitor } from './visitor.js'

const INTENDED = 'corvel.intended'

export interface AuthOptions<Username> {
  /** The column that users sign in by. Default `email`. */
  readonly username?: Username
  /** Where a browser is sent to sign in. Default `/login`. */
  readonly signInUrl?: string
  /** The word before an API token in `Authorization`. Default `Bearer`. */
  readonly scheme?: string
  /** How long "remember me" lasts. Default 30 days. */
  readonly rememberSeconds?: number
  /** How long a password reset lasts. Default 3,600. */
  readonly resetSeconds?: number
  /** Wrong passwords allowed for one name from one address. An address gets ten times as many in all. Default 5 in 60 seconds. */
  readonly throttle?: { readonly max: number; readonly seconds: number }
}

const actors = new Ambient<ReadonlyMap<object, AnyRecord | null>>()

/** Signs one model's records in. Make one with `createAuth()`, and list it among the app's providers. */
export class Auth<User extends AnyRecord, Username extends string = 'email'> implements Provider {
  readonly model: AnyModel
  /** The column that users sign in by. */
  readonly username: Username
  readonly tokens: ApiTokens<User>
  readonly passwords: PasswordResets<User>
  readonly #realm: Realm
  readonly #signInUrl: string
  readonly #throttle: { readonly max: number; readonly seconds: number }
  readonly #visitors = new WeakMap<HttpRequest, Visitor>()

  constructor(model: AnyModel, options: AuthOptions<Username>) {
    const { username = 'email', scheme = 'Bearer', rememberSeconds = 30 * 86_400, resetSeconds = 3600 } = options
    const users = new Users(model, username)
    this.#realm = {
      users,
      scheme,
      rememberSeconds,
      api: new Grants(users, 'api'),
      remembered: new Grants(users, 'remember'),
    }
    this.model = model
    this.username = username as Username
    this.#signInUrl = options.signInUrl ?? '/login'
    this.#throttle = options.throttle ?? { max: 5, seconds: 60 }
    this.tokens = new ApiTokens(this.#realm.api)
    this.passwords = new PasswordResets(users, this.#realm.api, resetSeconds)
  }

  async boot(container: Container): Promise<void> {
    container.make(ErrorRegistry).add(UnauthenticatedError, { page: toSignIn })
    await migrateOwnTables(container.make(Database), TOKEN_TABLES)
  }

  /** The current user, by API token, session or "remember me". It is looked up once for each request. */
  async user(): Promise<User | null> {
    const acting = actors.get()
    if (acting?.has(this)) return acting.get(this) as User | null
    return currentRequest.get() instanceof HttpRequest ? (this.#visitor().user() as Promise<User | null>) : null
  }

  /** @throws {UnauthenticatedError} */
  async userOrFail(): Promise<User> {
    const user = await this.user()
    if (user) return user
    throw new UnauthenticatedError(this.#signInUrl, this.#realm.scheme)
  }

  /**
   * The user with this name and password, without signing them in.
   *
   * @throws {ValidationError} that does not say which of the two was wrong, or a 429 after too many tries.
   */
  async verify(credentials: Readonly<Record<Username | 'password', string>>): Promise<User> {
    const { users } = this.#realm
    const given: Readonly<Record<string, unknown>> = Object(credentials)
    const username = given[users.usernameKey]
    const request = currentRequest.get()
    const network = request instanceof HttpRequest ? networkOf(request.ip) : ''
    // MySQL finds a name whatever its case and accents, so each spelling must not get tries of its own.
    const account = `${network} ${String(username)
      .normalize('NFKD')
      .replace(/[\p{M}\p{C}\s]/gu, '')
      .toLowerCase()}`
    const limiter = inject(RateLimiter)
    const limit = { ...this.#throttle, name: `sign-in ${users.table}` }
    const networkLimit = { ...limit, max: limit.max * 10 }
    // Tries are counted first, so that many at once cannot all get in before the first has failed.
    await limiter.attempt(limit, account)
    await limiter.attempt(networkLimit, network)

    const user = await users.verified(username, given.password)
    if (!user)
      throw new ValidationError({
        [users.usernameKey]: `The ${sentenceCase(users.usernameKey).toLowerCase()} or the password is wrong.`,
      })
    await limiter.reset(limit, account)
    await limiter.refund(networkLimit, network)
    return user as unknown as User
  }

  /** `verify()`, and then `signIn()`. */
  async attempt(
    credentials: Readonly<Record<Username | 'password', string>> & { readonly remember?: boolean },
  ): Promise<User> {
    const user = await this.verify(credentials)
    await this.signIn(user, { remember: credentials.remember === true })
    return user
  }

  /** Signs a user in, under a new session id. Call it again after they change their own password. */
  signIn(user: User, { remember = false }: { readonly remember?: boolean } = {}): Promise<void> {
    return this.#visitor().signIn(user as unknown as Model, remember)
  }

  /** Ends the session and its "remember me", or revokes the API token that the request came with. */
  signOut(): Promise<void> {
    return this.#visitor().signOut()
  }

  /** A redirect to the page that the visitor wanted before they were sent to sign in. */
  async intended(fallback = '/'): Promise<RedirectReply<Empty, never>> {
    const session = sessionOf(requestInFlight())
    const target = await session.get(INTENDED)
    if (target !== undefined) session.delete(INTENDED)
    return redirect(isLocalPath(target) ? target : fallback)
  }

  /** Middleware that lets only users through. */
  required(): Middleware {
    return (_, next) => this.userOrFail().then(next)
  }

  /** Middleware that sends users away, as from the sign-in page. */
  guest(target = '/'): Middleware {
    return async (_, next) => ((await this.user()) ? redirect(target) : next())
  }

  /**
   * @example
   * const articles = auth.policy({ update: (user, article: Article) => article.authorId === user.id })
   * await articles.authorize('update', article)
   */
  policy<Actions extends Rules<User>>(rules: Actions): Policy<User, Actions> {
    return new Policy(this, rules)
  }

  /** Makes someone the current user inside one callback, as a job or a test needs. */
  actingAs<Result>(user: User | null, callback: () => Result): Result {
    return actors.run(new Map(actors.get()).set(this, user), callback)
  }

  #visitor(): Visitor {
    const request = requestInFlight()
    return getOrInsert(this.#visitors, request, () => new Visitor(request, this.#realm))
  }
}

/**
 * @example
 * export const auth = createAuth(User, { signInUrl: '/login', scheme: 'Token' })
 * createApp({ providers: [auth], routes: [route.get('/me', () => auth.userOrFail())] })
 */
export function createAuth<
  Class extends AnyModel,
  Username extends keyof InstanceType<Class>['~model']['columns'] & string = 'email',
>(model: Class, options: AuthOptions<Username> = {}): Auth<InstanceType<Class>, Username> {
  return new Auth(model, options)
}

function toSignIn({ signInUrl }: UnauthenticatedError, request: HttpRequest): RedirectReply | undefined {
  // A client with a token wants its 401. Basic is a browser's, on a site behind a proxy's password.
  const authorization = request.header('authorization')
  if (authorization !== undefined && !/^basic /i.test(authorization)) return undefined
  if (isNavigation(request)) sessionOf(request).set(INTENDED, request.url)
  return redirect(signInUrl)
}
