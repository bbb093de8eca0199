import { type Key, keyOf, withSwap } from '../container/index.js'
import { CorvelError } from '../support/index.js'

// biome-ignore lint/suspicious/noExplicitAny: only `any` lets every function fit
type AnyFunction = (...parameters: any[]) => unknown

/** A function that remembers its calls. */
export type Spy<Original extends AnyFunction> = Original & { readonly calls: Parameters<Original>[] }

export type Fake<Service, Given extends keyof Service> = Service & {
  [Name in Given]: Service[Name] extends AnyFunction ? Spy<Service[Name]> : Service[Name]
}

type ServiceOf<Target> =
  Target extends Key<infer Service>
    ? 'service' extends keyof Target
      ? Service
      : Target extends abstract new (
            ...parameters: never[]
          ) => infer Made
        ? Made
        : Target
    : Target

/**
 * Replaces a service, by its key or its facade, inside one callback. Code that runs beside the callback sees the real one.
 *
 * @example
 * await swap(Time, { now: () => new Date(0) }, async () => {})
 */
export function swap<Target extends object, Result>(
  target: Target,
  fake: Partial<NoInfer<ServiceOf<Target>>>,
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
  members: Pick<ServiceOf<Target>, Given>,
): Fake<ServiceOf<Target>, Given> {
  const { name } = keyOf(target)
  const descriptors = Object.entries(Object.getOwnPropertyDescriptors(members) as PropertyDescriptorMap).map(
    ([key, descriptor]) => {
      return [
        key,
        typeof descriptor.value === 'function' ? { ...descriptor, value: spy(descriptor.value) } : descriptor,
      ]
    },
  )
  return new Proxy(Object.create(Object.getPrototypeOf(members), Object.fromEntries(descriptors)), {
    get(own, property, receiver) {
      if (property in own || isProbe(property)) return Reflect.get(own, property, receiver)
      throw new CorvelError('E_NOT_FAKED', `The fake of ${name} has no "${String(property)}". Give fake() one.`)
    },
  })
}

/** What `await` and test runners ask of any object. */
function isProbe(property: PropertyKey): boolean {
  return (
    typeof property === 'symbol' ||
    ['then', 'toJSON', '$$typeof', 'asymmetricMatch', 'nodeType'].includes(String(property))
  )
}
