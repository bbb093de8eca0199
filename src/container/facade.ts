import { inject } from './inject.js'
import type { Key } from './key.js'

/**
 * A stand-in for a service, with the service's own type. Each use finds the service in the current scope.
 *
 * @throws `E_NO_SCOPE` when it is used outside any app.
 */
export function facade<Service extends object>(key: Key<Service>): Service {
  return new Proxy({} as Service, {
    get(_, property) {
      const service = inject(key)
      const member: unknown = Reflect.get(service, property)
      return typeof member === 'function' ? member.bind(service) : member
    },
  })
}
