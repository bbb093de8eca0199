import type { Empty } from '../../support/index.js'
import type { Middleware } from './context.js'
import { invalidRoute, METHODS, type Method, Route, type RouteDefinition } from './route.js'
import type { Binder, ContextOf, Controller, EndpointOf, ResultOf, RouteOptions } from './types.js'

const ACTIONS = {
  index: { methods: ['GET'], path: '' },
  create: { methods: ['GET'], path: '/create' },
  store: { methods: ['POST'], path: '' },
  show: { methods: ['GET'], path: '/:id' },
  edit: { methods: ['GET'], path: '/:id/edit' },
  update: { methods: ['PUT', 'PATCH'], path: '/:id' },
  destroy: { methods: ['DELETE'], path: '/:id' },
} as const

type Action = keyof typeof ACTIONS

export interface ActionOptions extends RouteOptions {
  readonly name?: string
  readonly use?: readonly Middleware[]
}

export type ResourceOptions = { readonly [Name in Action]?: ActionOptions } & {
  /** Replaces `params.id` with its record. */
  readonly bind?: Binder
}

type ResourceEndpoints<
  Path extends string,
  Class extends Controller,
  Options,
  Name = Action & keyof InstanceType<Class>,
> = Name extends Action
  ? EndpointOf<
      (typeof ACTIONS)[Name]['methods'][number],
      `${Path}${(typeof ACTIONS)[Name]['path']}`,
      Options[Name & keyof Options],
      ResultOf<Class, Name>
    >
  : never

/**
 * A route for each of these that the controller has: `index`, `create`, `store`, `show`, `edit`, `update`, `destroy`.
 * Those of `/tags` are named `tags.index` and so on.
 */
export function resourceRoutes<Path extends string, Class extends Controller, Options extends ResourceOptions = Empty>(
  path: Path,
  controller: Class,
  options?: Options,
): Route<ResourceEndpoints<Path, Class, Options & Record<Exclude<Action, keyof Options>, Empty>>>[] {
  const stem = path
    .split('/')
    .filter((segment) => /^[^:*]/.test(segment))
    .join('.')
  const actions = (Object.keys(ACTIONS) as Action[]).filter(
    (action) => typeof controller?.prototype?.[action] === 'function',
  )
  if (actions.length === 0)
    throw invalidRoute(
      `The controller of ${path} has none of a resource's methods: ${Object.keys(ACTIONS).join(', ')}.`,
    )
  return actions.map((action) => {
    const { methods, path: ending } = ACTIONS[action]
    const { name = `${stem}.${action}`, use = [], ...own } = options?.[action] ?? {}
    const bind = options?.bind && ending.includes(':id') ? { id: options.bind, ...own.bind } : own.bind
    return new Route({
      methods,
      path: path + ending,
      name,
      middleware: use,
      options: { ...own, bind },
      handler: [controller, action],
    })
  })
}

const decorated = new WeakMap<object, Omit<RouteDefinition, 'handler'>[]>()

/** The routes that a controller's decorators declare, its parents' too. */
export function controllerRoutes(controller: Controller): Route<never>[] {
  const routes: Route<never>[] = []
  const seen = new Set<PropertyKey>()
  for (let owner = controller?.prototype; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const key of Reflect.ownKeys(owner).filter((each) => !seen.has(each))) {
      const definitions = decorated.get(Object.getOwnPropertyDescriptor(owner, key)?.value) ?? []
      if (definitions.length > 0) seen.add(key)
      routes.push(...definitions.map((definition) => new Route<never>({ ...definition, handler: [controller, key] })))
    }
  }
  if (routes.length > 0) return routes
  throw invalidRoute(`${controller?.name} has no method with @Get() or the like. Put those above any other decorator.`)
}

type RouteDecorator = <Path extends string, Options extends ActionOptions = Empty>(
  path: Path,
  options?: Options,
) => (
  method: (context: ContextOf<Path, Options>) => unknown,
  context: ClassMethodDecoratorContext & { static: false; private: false },
) => void

function decorator(...methods: Method[]): RouteDecorator {
  return (path, given) => (method) => {
    const { name, use = [], ...options }: ActionOptions = given ?? {}
    // Decorators are applied from the bottom up.
    decorated.set(method, [{ methods, path, name, options, middleware: use }, ...(decorated.get(method) ?? [])])
  }
}

/** Declares a route beside its method, for `route.controller()`. A method may have several. */
export const Get: RouteDecorator = decorator('GET')
export const Post: RouteDecorator = decorator('POST')
export const Put: RouteDecorator = decorator('PUT')
export const Patch: RouteDecorator = decorator('PATCH')
export const Delete: RouteDecorator = decorator('DELETE')
export const Any: RouteDecorator = decorator(...METHODS)
