import { CorvelError, kindOf } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import { isCors } from '../middleware/cors.js'
import { noContent } from '../replies/plain.js'
import type { HttpRequest } from '../request/request.js'
import type { Context } from './context.js'
import { endpointOf } from './endpoint.js'
import { Matcher } from './matcher.js'
import { fillPath, invalidUrl, patternsOf } from './path.js'
import { compose, type Pipeline } from './pipeline.js'
import { flatten, invalidRoute, METHODS, type Method, Route, type RouteDefinition, type Routes } from './route.js'

interface Entry {
  readonly definition: RouteDefinition
  readonly pipeline: Pipeline
  readonly wildcard: string | undefined
}

export interface Match {
  readonly definition?: RouteDefinition
  readonly pipeline: Pipeline
  readonly params: Context['params']
}

/** An app's routes. A provider adds its own with `container.make(Router).add(routes)`. */
export class Router {
  readonly #matcher = new Matcher<Entry>()
  readonly #fallbacks = new Matcher<Entry>()
  readonly #named = new Map<string, RouteDefinition>()
  readonly #routes: Route<unknown>[] = []

  get routes(): Routes {
    return this.#routes
  }

  /** @throws `E_DUPLICATE_ROUTE` for a second route with the same method and path, or the same name. */
  add(routes: Routes): void {
    for (const route of flatten(routes)) {
      if (!(route instanceof Route))
        throw invalidRoute(`A route is made by route.get() and the like, not ${kindOf(route)}.`)
      const { definition } = route
      const { methods, path, name, middleware, isFallback } = definition
      if (name !== undefined && this.#named.has(name)) throw duplicate(`named "${name}"`)
      if (name !== undefined) this.#named.set(name, definition)

      const entry: Entry = {
        definition,
        pipeline: compose(middleware, endpointOf(definition)),
        wildcard: /\*(\w+)$/.exec(path)?.[1],
      }
      const matcher = isFallback ? this.#fallbacks : this.#matcher
      const patterns = isFallback ? (path === '/' ? ['/*'] : [path, `${path}/*`]) : patternsOf(definition)
      for (const method of methods) {
        for (const pattern of patterns) {
          if (matcher.has(method, pattern)) throw duplicate(`for ${isFallback ? 'the fallback of' : method} ${path}`)
          matcher.add(method, pattern, entry)
        }
      }
      this.#routes.push(route)
    }
  }

  /** What answers a request. Where no route does, it is what refuses it. @internal */
  match(request: HttpRequest): Match {
    const { method, path } = request
    const found =
      this.#find(this.#matcher, method, path) ??
      (method === 'HEAD' ? this.#find(this.#matcher, 'GET', path) : undefined)
    if (found) return found
    if (!isWellEncoded(path)) return refusal(new HttpError(400, 'The path has a malformed percent-encoding.'))

    const declared = METHODS.filter((each) => this.#find(this.#matcher, each, path))
    if (declared.length === 0)
      return (
        this.#find(this.#fallbacks, method, path) ?? refusal(new HttpError(404, 'There is nothing at this address.'))
      )
    const allow = METHODS.filter(
      (each) => declared.includes(each) || each === 'OPTIONS' || (each === 'HEAD' && declared.includes('GET')),
    ).join(', ')
    if (method !== 'OPTIONS')
      return refusal(new HttpError(405, `This address does not take ${method}.`, { headers: { allow } }))

    // A preflight brings no credentials, so of the route's middleware only CORS has a say.
    const asked = this.#find(this.#matcher, request.header('access-control-request-method') ?? '', path)
    return {
      pipeline: compose(asked?.definition?.middleware.filter(isCors) ?? [], () =>
        noContent().withHeader('allow', allow),
      ),
      params: {},
    }
  }

  /** The routes that a form posted to this path may turn out to be for, once its `_method` is known. @internal */
  formTargets(path: string): RouteDefinition[] {
    return ['POST', 'PUT', 'PATCH', 'DELETE'].flatMap(
      (method) => this.#find(this.#matcher, method, path)?.definition ?? [],
    )
  }

  /** @internal */
  pathTo(name: string, values: Readonly<Record<string, unknown>>): string {
    const definition = this.#named.get(name)
    if (definition) return fillPath(definition.path, values)
    throw invalidUrl(`There is no route named "${name}". Give one that name with .name().`)
  }

  #find(matcher: Matcher<Entry>, method: string, path: string): Match | undefined {
    const found = matcher.find(method as Method, path)
    if (!found) return undefined
    const { definition, pipeline, wildcard } = found.store.entry
    const params = '*' in found.params ? withWildcard(found.params, wildcard) : { ...found.params }
    // The matcher takes the nothing between two slashes for a parameter.
    if (path.includes('//') && Object.entries(found.params).some(([name, value]) => name !== '*' && value === ''))
      return undefined
    return { definition, pipeline, params }
  }
}

/** The matcher calls every wildcard `*`. A fallback's has no name. */
function withWildcard({ '*': rest, ...params }: Context['params'], name: string | undefined): Context['params'] {
  return name ? { ...params, [name]: rest } : params
}

function refusal(error: HttpError): Match {
  const pipeline = (): never => {
    throw error
  }
  return { pipeline, params: {} }
}

function isWellEncoded(path: string): boolean {
  try {
    decodeURIComponent(path)
    return true
  } catch {
    return false
  }
}

function duplicate(what: string): CorvelError {
  return new CorvelError('E_DUPLICATE_ROUTE', `There are two routes ${what}.`)
}
