import createMatcher from 'find-my-way'
import { CorvelError, kindOf } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import type { Context } from './context.js'
import { compose, type Pipeline } from './pipeline.js'
import { flatten, METHODS, type Method, Route, type Routes } from './route.js'

interface Entry {
  readonly pipeline: Pipeline
  readonly wildcard: string | undefined
}

export interface Match {
  readonly pipeline: Pipeline
  readonly params: Context['params']
}

/** An app's routes. A provider adds its own with `container.make(Router).add(routes)`. */
export class Router {
  readonly #matcher = createMatcher({ ignoreTrailingSlash: true, maxParamLength: Number.MAX_SAFE_INTEGER })

  add(routes: Routes): void {
    for (const route of flatten(routes)) {
      if (!(route instanceof Route))
        throw new CorvelError('E_INVALID_ROUTE', `A route is made by route.get() and the like, not ${kindOf(route)}.`)
      const { methods, middleware, handler } = route.definition
      const path = `/${route.definition.path.split('/').filter(Boolean).join('/')}`
      const entry: Entry = { pipeline: compose(middleware, handler), wildcard: /\*(\w+)$/.exec(path)?.[1] }
      const pattern = path.replace(/\*\w+$/, '*')
      for (const method of methods) {
        if (this.#matcher.hasRoute(method, pattern))
          throw new CorvelError('E_DUPLICATE_ROUTE', `There are two routes for ${method} ${path}.`)
        this.#matcher.on(method, pattern, () => {}, entry)
      }
    }
  }

  /** @throws {HttpError} 400, 404 or 405. */
  match(method: string, path: string): Match {
    const found =
      this.#matcher.find(method as Method, path) ?? (method === 'HEAD' ? this.#matcher.find('GET', path) : null)
    if (!found) throw this.#miss(path)
    const { pipeline, wildcard } = found.store as Entry
    const { '*': rest, ...named } = found.params
    return { pipeline, params: wildcard ? { ...named, [wildcard]: rest } : named }
  }

  #miss(path: string): HttpError {
    try {
      decodeURIComponent(path)
    } catch {
      return new HttpError(400, 'The path has a malformed percent-encoding.')
    }
    const allowed = METHODS.filter((method) => this.#matcher.find(method, path))
    return allowed.length > 0
      ? new HttpError(405, undefined, { headers: { allow: allowed.join(', ') } })
      : new HttpError(404, 'There is nothing at this address.')
  }
}
