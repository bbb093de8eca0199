import type { Container } from './container.js'
import { isClass } from './key.js'

/** How a service is made: by a function, or by a class. Either gets the extra arguments of `make()`. */
export type Recipe<Service> =
  ((container: Container, ...parameters: never[]) => Service) | (new (...parameters: never[]) => Service)

export type Lifetime = 'transient' | 'scoped' | 'singleton'

export interface BindingOptions<Service> {
  /** Runs at the end of the service's life. Default: its own `Symbol.asyncDispose` or `Symbol.dispose`. */
  readonly dispose?: (service: Service) => unknown
}

export interface Binding extends BindingOptions<unknown> {
  readonly recipe: Recipe<unknown>
  readonly lifetime: Lifetime
}

export function follow(recipe: Recipe<unknown>, container: Container, parameters: readonly unknown[]): unknown {
  return isClass(recipe)
    ? new recipe(...parameters)
    : (recipe as (...given: unknown[]) => unknown)(container, ...parameters)
}

/** What disposes of a service, if anything does. */
export function disposerOf({ dispose }: Binding, service: unknown): (() => unknown) | undefined {
  if (dispose) return () => dispose(service)
  const own = Object(service)[Symbol.asyncDispose] ?? Object(service)[Symbol.dispose]
  return typeof own === 'function' ? () => own.call(service) : undefined
}
