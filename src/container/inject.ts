import { CorvelError } from '../support/index.js'
import { currentContainer } from './container.js'
import { assertKey, type Key } from './key.js'

/** Gives a service from the current container. */
export function inject<Service>(key: Key<Service>): Service {
  assertKey(key)
  const container = currentContainer()
  if (container) return container.make(key)
  throw new CorvelError(
    'E_NO_SCOPE',
    `${key.name} was asked for outside any app. Use it in a request, job or command, or inside app.run() or container.run().`,
  )
}
