import { CorvelError, currentScope, Scope } from '../support/index.js'
import { assertKey, isClass, type Key } from './key.js'

/** How a service is made: by a function, or by a class. */
export type Recipe<Service> = ((container: Container) => Service) | (new () => Service)

interface Binding {
  readonly make: (container: Container) => unknown
  readonly shared: boolean
}

/** Makes services, and knows which of them are shared. */
export class Container {
  readonly #bindings = new Map<Key, Binding>()
  readonly #singletons = new Map<Binding, unknown>()

  bind<Service>(key: Key<Service>, recipe: Recipe<NoInfer<Service>>): this {
    return this.#register(key, recipe, false)
  }

  singleton<Service>(key: Key<Service>, recipe: Recipe<NoInfer<Service>>): this {
    return this.#register(key, recipe, true)
  }

  instance<Service>(key: Key<Service>, service: NoInfer<Service>): this {
    return this.singleton(key, () => service)
  }

  has(key: Key): boolean {
    return this.#bindings.has(key)
  }

  make<Service>(key: Key<Service>): Service {
    assertKey(key)
    if (currentScope.get()?.owner !== this) return currentScope.run(new Scope(this), () => this.make(key))
    const binding = this.#bindings.get(key)
    if (!binding) {
      if (isClass(key)) return new key() as Service
      throw new CorvelError('E_MISSING_BINDING', `Nothing is bound to ${key.name}. Bind it in a provider's register().`)
    }
    if (!binding.shared) return binding.make(this) as Service
    if (!this.#singletons.has(binding)) this.#singletons.set(binding, binding.make(this))
    return this.#singletons.get(binding) as Service
  }

  /** Opens a scope, in which facades and `inject()` use this container. */
  async run<Result>(callback: () => Result): Promise<Awaited<Result>> {
    const scope = new Scope(this)
    try {
      return await currentScope.run(scope, callback)
    } finally {
      await scope.end()
    }
  }

  #register(key: Key, recipe: Recipe<unknown>, shared: boolean): this {
    assertKey(key)
    this.#bindings.set(key, { make: isClass(recipe) ? () => new recipe() : (recipe as Binding['make']), shared })
    return this
  }
}

/** The container whose scope the caller is in, if any. */
export function currentContainer(): Container | undefined {
  const owner = currentScope.get()?.owner
  return owner instanceof Container ? owner : undefined
}
