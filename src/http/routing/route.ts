import { CorvelError } from '../../support/index.js'
import type { Context, Middleware } from './context.js'
import type { Controller, Endpoint, RouteOptions } from './types.js'

export const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const
export type Method = (typeof METHODS)[number]

export type Handler = ((context: Context) => unknown) | readonly [Controller, PropertyKey]

export interface RouteDefinition {
  readonly methods: readonly Method[]
  readonly path: string
  readonly handler: Handler
  readonly options: RouteOptions
  readonly middleware: readonly Middleware[]
  readonly name?: string
  readonly constraints?: Readonly<Record<string, RegExp>>
  /** It answers only where no other route has the path. */
  readonly isFallback?: boolean
}

/** A route is a value: making one changes nothing until it is given to an app. */
export class Route<Endpoints = Endpoint> {
  /** Carries its types, for the typed client. It has no value at run time. */
  declare readonly '~endpoints': Endpoints
  readonly definition: RouteDefinition

  constructor(definition: RouteDefinition) {
    this.definition = { ...definition, path: `/${definition.path.split('/').filter(Boolean).join('/')}` }
  }

  /** The name that `url()` knows it by. */
  name(name: string): Route<Endpoints> {
    return new Route({ ...this.definition, name })
  }

  use(...middleware: Middleware[]): Route<Endpoints> {
    return new Route({ ...this.definition, middleware: [...this.definition.middleware, ...middleware] })
  }

  /** Matches only where the whole of each parameter does. Otherwise other routes get their turn. */
  where(constraints: Readonly<Record<string, RegExp>>): Route<Endpoints> {
    return new Route({ ...this.definition, constraints: { ...this.definition.constraints, ...constraints } })
  }
}

/** Routes, in lists as deep as you like. */
export type Routes = readonly (Route<unknown> | Routes)[]

export function flatten(routes: Routes): Route<unknown>[] {
  return routes.flatMap((each) => (Array.isArray(each) ? flatten(each) : (each as Route<unknown>)))
}

export function invalidRoute(message: string): CorvelError {
  return new CorvelError('E_INVALID_ROUTE', message)
}
