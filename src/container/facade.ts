import { inject } from './inject.js'
import { assertKey, type Key } from './key.js'
import { standIn } from './stand-in.js'

const keys = new WeakMap<object, Key>()

/**
 * A stand-in for a service, with the service's own type. Each use finds the service in the current scope.
 *
 * @throws `E_NO_SCOPE` when it is used outside any app.
 */
export function facade<Service extends object>(key: Key<Service>): Service {
  assertKey(key)
  const made = standIn(() => inject(key))
  keys.set(made, key)
  return made
}

/** The key behind a facade, or else the key itself. */
export function keyOf(keyOrFacade: object): Key {
  const key = keys.get(keyOrFacade) ?? keyOrFacade
  assertKey(key)
  return key as Key
}
