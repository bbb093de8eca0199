import { CorvelError } from '../support/index.js'
import { type Container, currentContainer, deferred } from './container.js'
import { assertKey, type Key, type Token } from './key.js'
import { standIn } from './stand-in.js'
import { findSwap } from './swaps.js'

/**
 * Gives a service from the current container.
 *
 * @example
 * class Billing { private readonly clock = inject(Clock) }
 */
export function inject<Service>(key: Key<Service>): Service {
  const swap = currentContainer() ? undefined : findSwap((each) => each.key === key)
  return swap ? (swap.fake as Service) : containerFor(key).make(key)
}

/** A stand-in that makes the service on its first use. It breaks a cycle, and lets a singleton use a scoped service. */
inject.lazy = <Service extends object>(key: Key<Service>): Service => standIn(containerFor(key)[deferred](key))

/** Every service that has this tag. */
inject.all = <Service>(tag: Token<Service>): Service[] => containerFor(tag).tagged(tag)

/** The service, if it is bound or swapped here. */
inject.optional = <Service>(key: Key<Service>): Service | undefined => {
  const container = currentContainer()
  if (container?.has(key)) return container.make(key)
  return findSwap((each) => each.key === key) ? inject(key) : undefined
}

function containerFor(key: Key): Container {
  assertKey(key)
  const container = currentContainer()
  if (container) return container
  throw new CorvelError(
    'E_NO_SCOPE',
    `${key.name} was asked for outside any app. Use it in a request, job or command, or inside app.run() or container.run().`,
  )
}
