import { isClass, keyOf, type Token, withSwap } from '../container/index.js'
import { CorvelError, getOrInsert, isPlainObject } from '../support/index.js'

// biome-ignore lint/suspicious/noExplicitAny: only `any` lets every function fit
type AnyFunction = (...parameters: any[]) => unknown

/** A function that remembers its calls. */
export type Spy<Original extends AnyFunction> = Original & { readonly calls: Parameters<Original>[] }

export type Fake<Service, Given extends keyof Service> = Service & {
  [Name in Given]: Service[Name] extends AnyFunction ? Spy<Service[Name]> : Service[Name]
}

type ServiceOf<Target> =
  Target extends Token<infer Service>
    ? Service
    : Target extends abstract new (
          ...parameters: never[]
        ) => infer Made
      ? Made
      : Target

/** A method loses its type parameters, since a fake answers for the calls of one test and not for every type. */
type Members<Service, Given extends keyof Service> = {
  [Name in Given]: Service[Name] extends (...parameters: infer Given) => infer Result
    ? (...parameters: Given) => Result
    : Service[Name]
}

/**
 * Replaces a service, by its key or its facade, inside one callback. Code that runs beside the callback sees the real one.
 *
 * @example
 * await swap(Time, { now: () => new Date(0) }, async () => {})
 */
export function swap<Target extends object, Result>(
  target: Target,
  fake: NoInfer<Partial<Members<ServiceOf<Target>, keyof ServiceOf<Target>>>>,
  callback: () => Result,
): Result {
  return withSwap(keyOf(target), fake, callback)
}

export function spy<Original extends AnyFunction = (...parameters: unknown[]) => undefined>(
  original?: Original,
): Spy<Original> {
  const calls: unknown[][] = []
  function recorded(this: unknown, ...parameters: unknown[]): unknown {
    calls.push(parameters)
    return original?.apply(this, parameters)
  }
  return Object.assign(recorded, { calls }) as unknown as Spy<Original>
}

/**
 * A service with only some of its members. Each method is a spy, and using any other member throws.
 *
 * @example
 * const bus = fake(Bus, { dispatch: async () => {} })
 */
export function fake<Target extends object, Given extends keyof ServiceOf<Target>>(
  target: Target,
  members: Members<ServiceOf<Target>, Given>,
): Fake<ServiceOf<Target>, Given> {
  const { name } = keyOf(target)
  const spies = new Map<unknown, AnyFunction>()
  return new Proxy({} as Fake<ServiceOf<Target>, Given>, {
    get(_, property, faked) {
      if (!(property in members) && !isProbe(property))
        throw new CorvelError('E_NOT_FAKED', `The fake of ${name} has no "${String(property)}". Give fake() one.`)
      // An instance's methods run on the instance itself, so that `#private` works.
      const self = isPlainObject(members) ? faked : members
      const member: unknown = Reflect.get(members, property, self)
      if (typeof member !== 'function' || isClass(member)) return member
      return getOrInsert(spies, member, () => spy(member.bind(self)))
    },
    set: (_, property, value) => Reflect.set(members, property, value),
    has: (_, property) => property in members,
  })
}

/** What `await` and test runners ask of any object. */
function isProbe(property: PropertyKey): boolean {
  return (
    typeof property === 'symbol' ||
    ['then', 'toJSON', '$$typeof', 'asymmetricMatch', 'nodeType'].includes(String(property))
  )
}
