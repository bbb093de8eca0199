import { inspect } from 'node:util'
import { isClass } from './key.js'

// What `await`, `console.log` and test runners ask of any object. A stand-in must not go looking for its service for these.
const PROBES = new Set<PropertyKey>([
  'then',
  '$$typeof',
  'asymmetricMatch',
  inspect.custom,
  Symbol.toStringTag,
  Symbol.toPrimitive,
])

/** An object that passes every use on to whatever `find` gives at that moment. Methods run on the service, so `#private` works. */
export function standIn<Service extends object>(find: () => Service): Service {
  return new Proxy({} as Service, {
    get(_, property) {
      if (PROBES.has(property)) return undefined
      const service = find()
      const member: unknown = Reflect.get(service, property)
      return typeof member === 'function' && !isClass(member) ? member.bind(service) : member
    },
    set: (_, property, value) => Reflect.set(find(), property, value),
    has: (_, property) => !PROBES.has(property) && property in find(),
  })
}
