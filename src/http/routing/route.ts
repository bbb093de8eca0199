import type { Simplify } from '../../support/index.js'
import { type FileOptions, file } from '../replies/file.js'
import type { Context, Middleware } from './context.js'

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'] as const
export type Method = (typeof METHODS)[number]

type Segments<Path extends string> = Path extends `${infer Head}/${infer Rest}` ? Head | Segments<Rest> : Path

/** The parameters that a path names: `:id`, and `*rest` at its end. */
export type ParamsOf<Path extends string> = Simplify<{
  [Segment in Segments<Path> as Segment extends `${':' | '*'}${infer Name}` ? Name : never]: string
}>

export interface RouteDefinition {
  readonly methods: readonly Method[]
  readonly path: string
  readonly name: string | undefined
  readonly middleware: readonly Middleware[]
  readonly handler: (context: Context) => unknown
}

/** A route is a value: making one changes nothing until it is given to an app. */
export class Route {
  readonly definition: RouteDefinition

  constructor(definition: RouteDefinition) {
    this.definition = definition
  }

  name(name: string): Route {
    return new Route({ ...this.definition, name })
  }

  use(...middleware: Middleware[]): Route {
    return new Route({ ...this.definition, middleware: [...this.definition.middleware, ...middleware] })
  }
}

/** Routes, in lists as deep as you like. */
export type Routes = readonly (Route | Routes)[]

export interface GroupOptions {
  readonly prefix?: string
  /** Put before each route's name, with a dot between. */
  readonly name?: string
  readonly use?: readonly Middleware[]
}

function declare(
  method: Method,
): <Path extends string>(path: Path, handler: (context: Context<ParamsOf<Path>>) => unknown) => Route {
  return (path, handler) =>
    new Route({
      methods: [method],
      path,
      name: undefined,
      middleware: [],
      handler: handler as RouteDefinition['handler'],
    })
}

export const route = {
  get: declare('GET'),
  post: declare('POST'),
  put: declare('PUT'),
  patch: declare('PATCH'),
  delete: declare('DELETE'),

  group({ prefix = '', name, use = [] }: GroupOptions, routes: Routes): Route[] {
    return flatten(routes).map(({ definition }) => {
      const fullName = name && definition.name ? `${name}.${definition.name}` : definition.name
      return new Route({
        ...definition,
        path: `${prefix}/${definition.path}`,
        name: fullName,
        middleware: [...use, ...definition.middleware],
      })
    })
  },

  /** Serves a folder's files under a path. */
  assets(path: string, folder: string | URL, options?: Pick<FileOptions, 'maxAgeSeconds'>): Route {
    return route.get(`${path}/*path`, ({ params }) =>
      file((params as { path: string }).path, { ...options, root: folder }),
    )
  },
}

export function flatten(routes: Routes): Route[] {
  return routes.flatMap((each) => (Array.isArray(each) ? flatten(each) : (each as Route)))
}
