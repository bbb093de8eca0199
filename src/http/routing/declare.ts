import type { Empty } from '../../support/index.js'
import { type FileOptions, file } from '../replies/file.js'
import type { Context, Middleware } from './context.js'
import { controllerRoutes, resourceRoutes } from './controllers.js'
import { flatten, type Handler, invalidRoute, METHODS, type Method, Route, type Routes } from './route.js'
import type {
  ActionOf,
  ContextOf,
  Controller,
  EndpointOf,
  EndpointsOf,
  Prefixed,
  ResultOf,
  RouteOptions,
} from './types.js'

/** The four ways to declare a route: with options or without, for a function or a controller's method. */
export interface Declare<Verb extends Method> {
  <Path extends string, Result>(
    path: Path,
    handler: (context: ContextOf<Path>) => Result,
  ): Route<EndpointOf<Verb, Path, Empty, Result>>
  <Path extends string, Class extends Controller, Action extends ActionOf<Class, ContextOf<Path>>>(
    path: Path,
    handler: readonly [Class, Action],
  ): Route<EndpointOf<Verb, Path, Empty, ResultOf<Class, Action>>>
  <Path extends string, Options extends RouteOptions, Result>(
    path: Path,
    options: Options,
    handler: (context: ContextOf<Path, Options>) => Result,
  ): Route<EndpointOf<Verb, Path, Options, Result>>
  <
    Path extends string,
    Options extends RouteOptions,
    Class extends Controller,
    Action extends ActionOf<Class, ContextOf<Path, Options>>,
  >(
    path: Path,
    options: Options,
    handler: readonly [Class, Action],
  ): Route<EndpointOf<Verb, Path, Options, ResultOf<Class, Action>>>
}

export interface GroupOptions<Prefix extends string = string> {
  readonly prefix?: Prefix
  /** Put before each route's name, with a dot between. */
  readonly name?: string
  readonly use?: readonly Middleware[]
}

function declare<Verb extends Method>(...methods: Verb[]): Declare<Verb> {
  return ((path: string, ...rest: unknown[]) => {
    if (typeof path !== 'string') throw invalidRoute('A route starts with its path.')
    const options = (rest.length > 1 ? rest[0] : {}) as RouteOptions
    return new Route({ methods, path, options, middleware: [], handler: rest.at(-1) as Handler })
  }) as Declare<Verb>
}

function group<const Inner extends Routes, Prefix extends string = ''>(
  options: GroupOptions<Prefix>,
  routes: Inner,
): Route<Prefixed<Prefix, EndpointsOf<Inner>>>[] {
  const { prefix = '', name, use = [] } = options
  return flatten(routes).map(({ definition }) => {
    const fullName = name && definition.name ? `${name.replace(/\.$/, '')}.${definition.name}` : definition.name
    return new Route({
      ...definition,
      path: `${prefix}/${definition.path}`,
      name: fullName,
      middleware: [...use, ...definition.middleware],
    })
  })
}

/** Answers whatever no other route has the path of. In a group, it does so under the group's prefix. */
function fallback(handler: (context: Context) => unknown): Route<never> {
  return new Route({ methods: METHODS, path: '/', options: {}, middleware: [], handler, isFallback: true })
}

/** Serves a folder's files under a path. */
function assets(path: string, folder: string | URL, options?: Pick<FileOptions, 'maxAgeSeconds'>): Route<never> {
  const handler = ({ params }: Context): unknown => file(params.path ?? '', { ...options, root: folder })
  return new Route({ methods: ['GET'], path: `${path}/*path`, options: {}, middleware: [], handler })
}

export const route = {
  get: declare('GET'),
  head: declare('HEAD'),
  post: declare('POST'),
  put: declare('PUT'),
  patch: declare('PATCH'),
  delete: declare('DELETE'),
  options: declare('OPTIONS'),
  any: declare(...METHODS),
  group,
  resource: resourceRoutes,
  controller: controllerRoutes,
  fallback,
  assets,
}
