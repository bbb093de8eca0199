import { CorvelError, currentScope, detached, getOrInsert, kindOf, runAll, Scope } from '../support/index.js'
import { type Binding, type BindingOptions, disposerOf, follow, type Lifetime, type Recipe } from './binding.js'
import { assertKey, isClass, type Key, type Token } from './key.js'
import { currentSwap, findSwap } from './swaps.js'
import { type Step, Trail } from './trail.js'

/** The method that gives a function which makes a service later, for the same consumer as now. */
export const deferred: unique symbol = Symbol('deferred')

type Extender = (service: unknown, container: Container) => unknown

/** Makes services, and knows which of them are shared. Any class can be made with no registration. */
export class Container {
  readonly #bindings = new Map<Key, Binding>()
  readonly #aliases = new Map<Key, Key>()
  readonly #contextual = new Map<object, Map<Key, Binding>>()
  readonly #extenders = new Map<Key, Extender[]>()
  readonly #tags = new Map<Key, Set<Key>>()
  readonly #singletons = new Map<Binding, unknown>()
  readonly #disposers: (() => unknown)[] = []
  readonly #trail = new Trail()
  /** Lets `inject()` find this container outside any request. It can hold no scoped service. */
  readonly #root = new Scope(this)

  constructor() {
    this.instance(Container, this)
  }

  /** A new one each time. Binding a key again replaces what it had. */
  bind<Service>(key: Key<Service>, recipe?: Recipe<NoInfer<Service>>): this {
    return this.#register(key, 'transient', recipe)
  }

  /** One for the life of the container. */
  singleton<Service>(
    key: Key<Service>,
    recipe?: Recipe<NoInfer<Service>>,
    options?: BindingOptions<NoInfer<Service>>,
  ): this {
    return this.#register(key, 'singleton', recipe, options)
  }

  /** One for each request, job or `run()`, disposed of at its end. A token with no recipe gets its value from `provide()`. */
  scoped<Service>(
    key: Key<Service>,
    recipe?: Recipe<NoInfer<Service>>,
    options?: BindingOptions<NoInfer<Service>>,
  ): this {
    return this.#register(key, 'scoped', recipe, options)
  }

  /** This very value. The container does not dispose of it. */
  instance<Service>(key: Key<Service>, service: NoInfer<Service>): this {
    return this.singleton(key, () => service, { dispose: () => {} })
  }

  /** Makes `alias` another name for `key`. */
  alias<Service>(alias: Key<Service>, key: Key<NoInfer<Service>>): this {
    assertKey(alias)
    assertKey(key)
    for (let step: Key | undefined = key; step; step = this.#aliases.get(step)) {
      if (step === alias) throw new CorvelError('E_CIRCULAR_DEPENDENCY', `${alias.name} would be an alias of itself.`)
    }
    this.#bindings.delete(alias)
    this.#aliases.set(alias, key)
    for (const extender of this.#extenders.get(alias) ?? []) this.extend<unknown>(key, extender)
    this.#extenders.delete(alias)
    return this
  }

  /** Whether the key has been bound. A class can be made even if it has not. */
  has(key: Key): boolean {
    const { consumer } = this.#trail
    return this.#bindings.has(key) || this.#aliases.has(key) || Boolean(consumer && this.#givenTo(consumer, [key]))
  }

  /**
   * Gives one consumer its own service.
   *
   * @example
   * container.when(Billing).needs(Clock).give(() => utcClock)
   */
  when(consumer: Key): { needs<Service>(key: Key<Service>): { give(recipe: Recipe<Service>): void } } {
    assertKey(consumer)
    return {
      needs: (key) => ({
        give: (recipe) =>
          void this.#contextual.set(
            consumer,
            new Map(this.#contextual.get(consumer)).set(key, bindingOf(key, 'transient', recipe)),
          ),
      }),
    }
  }

  /** Wraps or changes a service each time that it is made. A singleton that has been made is extended now. */
  extend<Service>(given: Key<Service>, extender: (service: Service, container: Container) => NoInfer<Service>): this {
    const key = this.#target(given)
    this.#extenders.set(key, [...(this.#extenders.get(key) ?? []), extender as Extender])
    const binding = this.#bindings.get(key)
    if (binding && this.#singletons.has(binding)) {
      this.#singletons.set(
        binding,
        this.#apart(() => extender(this.#singletons.get(binding) as Service, this)),
      )
    }
    return this
  }

  /** Adds services to a tag, for `tagged()` or `inject.all()` to give together. */
  tag<Service>(tag: Token<Service>, keys: readonly Key<NoInfer<Service>>[]): this {
    for (const key of [tag, ...keys]) assertKey(key)
    this.#tags.set(tag, new Set([...(this.#tags.get(tag) ?? []), ...keys]))
    return this
  }

  tagged<Service>(tag: Token<Service>): Service[] {
    return Array.from(this.#tags.get(tag) ?? [], (key) => this.make(key) as Service)
  }

  /**
   * Gives a service. Extra arguments go to its constructor.
   *
   * @throws `E_MISSING_BINDING`, `E_CIRCULAR_DEPENDENCY` or `E_CAPTIVE_DEPENDENCY`.
   */
  make<Service, Parameters extends unknown[]>(
    key: abstract new (...parameters: Parameters) => Service,
    ...parameters: Parameters | []
  ): Service
  make<Service>(key: Key<Service>): Service
  make(key: Key, ...parameters: unknown[]): unknown {
    return this.#make(key, parameters, this.#trail.consumer)
  }

  /** Sets a scoped service for the rest of the current scope, as middleware does with a tenant. */
  provide<Service>(given: Key<Service>, service: NoInfer<Service>): void {
    const key = this.#target(given)
    const binding = this.#bindings.get(key)
    if (binding?.lifetime !== 'scoped')
      throw new CorvelError('E_INVALID_BINDING', `${key.name} can be provided only once it is bound with scoped().`)
    this.#openScope(key).values.set(binding, service)
  }

  /** Opens a scope, in which facades and `inject()` use this container. */
  async run<Result>(callback: () => Result): Promise<Awaited<Result>> {
    const scope = new Scope(this)
    let result: Awaited<Result>
    try {
      result = await currentScope.run(scope, callback)
    } catch (error) {
      // The callback's error is the cause, and one from cleaning up after it would only hide it.
      await currentScope.run(scope, () => scope.end())?.catch(() => {})
      throw error
    }
    await currentScope.run(scope, () => scope.end())
    return result
  }

  /** Disposes of the singletons that were made, the last one first. An app does so when it closes. */
  dispose(): Promise<void> {
    return this.#apart(() => runAll(this.#disposers.splice(0).reverse()))
  }

  [deferred]<Service>(key: Key<Service>): () => Service {
    const { consumer, isInSingleton } = this.#trail
    const make = (): Service => this.#make(key, [], consumer) as Service
    if ((this.#bindings.get(this.#target(key))?.lifetime ?? 'transient') !== 'transient') return make
    // What is made anew each time is kept, so that its state lasts. It may hold fakes and scoped services, so it is
    // kept for one swap, and by a singleton for one scope.
    const kept = new WeakMap<object, WeakMap<object, Service>>()
    return () => {
      const scope = (isInSingleton && currentScope.get()) || this
      const bySwap = getOrInsert(kept, scope, () => new WeakMap<object, Service>())
      return getOrInsert(bySwap, currentSwap.get() ?? this, make)
    }
  }

  #make(given: Key, parameters: readonly unknown[], consumer: Step | undefined): unknown {
    assertKey(given)
    if (currentScope.get()?.owner !== this)
      return currentScope.run(this.#root, () => this.#make(given, parameters, consumer))
    const key = this.#target(given)
    const swap = findSwap((each) => this.#target(each.key) === key)
    if (swap) {
      this.#trail.noteFake()
      return swap.fake
    }

    const binding =
      (consumer && this.#givenTo(consumer, [given, key])) ??
      this.#bindings.get(key) ??
      bindingOf(key, 'transient', undefined)
    const step: Step = { key, binding, hasFake: false }
    if (binding.lifetime === 'transient') return this.#build(step, parameters)
    if (parameters.length > 0)
      throw new CorvelError('E_INVALID_BINDING', `${key.name} is shared, so make() cannot give it arguments.`)
    return this.#shared(step)
  }

  #shared(step: Step): unknown {
    const { key, binding } = step
    if (binding.lifetime === 'scoped') this.#trail.assertMayHoldScoped(key)
    const scope = binding.lifetime === 'scoped' ? this.#openScope(key) : undefined
    const made = scope?.values ?? this.#singletons
    if (made.has(binding)) return made.get(binding)
    const owner = scope ?? this
    const faked = findSwap(({ built }) => built.get(owner)?.has(binding) === true)
    if (faked) {
      this.#trail.noteFake()
      return faked.built.get(owner)?.get(binding)
    }

    const service = scope ? this.#build(step, []) : this.#apart(() => this.#build(step, []))
    const dispose = this.#disposerOf(step, service, made)
    if (dispose && scope) scope.defer(dispose)
    else if (dispose) this.#disposers.push(dispose)
    const swap = step.hasFake ? currentSwap.get() : undefined
    const keeper = swap ? getOrInsert(swap.built, owner, () => new Map()) : made
    keeper.set(binding, service)
    return service
  }

  /** A recipe may hand on a service that another binding has made, and that binding disposes of it. */
  #disposerOf({ binding, bare }: Step, service: unknown, made: Map<object, unknown>): (() => unknown) | undefined {
    const dispose = disposerOf(binding, service) ?? disposerOf(binding, bare)
    if (!dispose || binding.dispose) return dispose
    return [...this.#singletons.values(), ...made.values()].includes(bare) ? undefined : dispose
  }

  #build(step: Step, parameters: readonly unknown[]): unknown {
    const { key, binding } = step
    if (binding.recipe === key && !isClass(key)) throw this.#trail.missing(step)
    return this.#trail.follow(step, () => {
      step.bare = follow(binding.recipe, this, parameters)
      return (this.#extenders.get(key) ?? []).reduce((extended, extender) => extender(extended, this), step.bare)
    })
  }

  /** A singleton's timers and sockets must not carry the request, or the transaction, that happened to make it. */
  #apart<Result>(work: () => Result): Result {
    const swap = currentSwap.get()
    return detached(() => currentSwap.run(swap, () => currentScope.run(this.#root, work)))
  }

  #openScope(key: Key): Scope {
    const scope = currentScope.get()
    // What a scope made stays within reach while it is disposed of.
    if (
      scope?.owner === this &&
      scope !== this.#root &&
      (!scope.ended || scope.values.has(this.#bindings.get(key) ?? key))
    )
      return scope
    const reason = scope?.ended
      ? 'its scope has ended. Await the work that uses it'
      : 'there is no scope here. Use it in a request, a job or run()'
    throw new CorvelError('E_NO_SCOPE', `${key.name} is scoped, and ${reason}.`)
  }

  /** A consumer is known by the key that it was asked for by, and by its own class. */
  #givenTo({ key, binding }: Step, needs: readonly Key[]): Binding | undefined {
    if (this.#contextual.size === 0) return undefined
    return [binding.recipe, key].flatMap((name) =>
      needs.flatMap((need) => this.#contextual.get(name)?.get(need) ?? []),
    )[0]
  }

  #target(key: Key): Key {
    const next = this.#aliases.get(key)
    return next ? this.#target(next) : key
  }

  #register(key: Key, lifetime: Lifetime, recipe: Recipe<unknown> | undefined, options?: BindingOptions<never>): this {
    this.#bindings.set(key, { ...bindingOf(key, lifetime, recipe), ...(options as BindingOptions<unknown>) })
    this.#aliases.delete(key)
    return this
  }
}

/** With no recipe, the key is its own. For a token, that fails when it is made. */
function bindingOf(key: Key, lifetime: Lifetime, recipe: Recipe<unknown> | undefined): Binding {
  assertKey(key)
  if (recipe === undefined || typeof recipe === 'function')
    return { recipe: recipe ?? (key as Recipe<unknown>), lifetime }
  throw new CorvelError(
    'E_INVALID_BINDING',
    `${key.name} is made by a class or a function, not ${kindOf(recipe)}. For a value, use instance().`,
  )
}

/** The container whose scope the caller is in, if any. */
export function currentContainer(): Container | undefined {
  const owner = currentScope.get()?.owner
  return owner instanceof Container ? owner : undefined
}
