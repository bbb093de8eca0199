import type { StandardSchemaV1 } from '@standard-schema/spec'
import { inject } from '../../container/index.js'
import { kindOf, listOf } from '../../support/index.js'
import { type FieldErrors, type JsonSchema, jsonSchemaOf, ValidationError, validate } from '../../validation/index.js'
import { HttpError } from '../errors/http-error.js'
import { exchangeOf } from '../request/exchange.js'
import type { Context } from './context.js'
import { paramNames } from './path.js'
import { type Origin, Reader } from './reading.js'
import { invalidRoute, type RouteDefinition } from './route.js'
import type { Binder, RouteOptions } from './types.js'

type Call = (context: Context) => unknown
type Parse = (input: unknown, origin: Origin) => Promise<unknown>

const OPTIONS: Record<keyof RouteOptions, true> = {
  body: true,
  query: true,
  params: true,
  bind: true,
  response: true,
  summary: true,
  limits: true,
}

/** What runs inside a route's middleware: its schemas, its bindings, and then its handler. */
export function endpointOf(definition: RouteDefinition): Call {
  const { options, path } = definition
  const call = handlerOf(definition)
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(OPTIONS, key))
  if (unknown)
    throw invalidRoute(
      `The route ${path} has an unknown option, "${unknown}". Use ${listOf(Object.keys(OPTIONS), 'or')}.`,
    )
  const binders = Object.entries(options.bind ?? {})
  const stray = binders.find(([name]) => !paramNames(path).includes(name))
  if (stray) throw invalidRoute(`The route ${path} binds "${stray[0]}", but has no such parameter.`)
  const [parseParams, parseQuery, parseBody] = [options.params, options.query, options.body].map(
    (schema) => schema && parser(schema, path),
  )
  if (!parseParams && !parseQuery && !parseBody && binders.length === 0) return call

  return async (context) => {
    const { request } = context
    const params: Record<string, unknown> = {
      ...context.params,
      ...((await parseParams?.(context.params, 'query').catch(asNotFound)) as object),
    }
    for (const [name, binder] of binders) {
      const value = context.params[name]
      if (value !== undefined) params[name] = (await find(binder, value, context)) ?? asNotFound()
    }
    // Both are checked before either is refused, so that all faults come at once.
    const errors: FieldErrors[] = []
    const collect = (error: unknown): void => {
      if (!(error instanceof ValidationError)) throw error
      errors.push(error.errors)
    }
    const query = parseQuery ? await parseQuery(context.query, 'query').catch(collect) : context.query
    const body = parseBody
      ? await parseBody(context.body, request.isForm && !request[exchangeOf].hasJsonPart ? 'form' : 'json').catch(
          collect,
        )
      : context.body
    if (errors.length > 0) throw new ValidationError(Object.assign({}, ...errors))
    return call({ params, query, body, request } as Context)
  }
}

function handlerOf({ handler, path }: RouteDefinition): Call {
  if (typeof handler === 'function') return handler
  const [Controller, action = ''] = Array.isArray(handler) ? handler : []
  if (typeof Controller !== 'function')
    throw invalidRoute(`The handler of ${path} is ${kindOf(handler)}. Use a function, or [Controller, 'method'].`)
  if (typeof Controller.prototype[action] !== 'function')
    throw invalidRoute(`${Controller.name} has no method "${String(action)}" for ${path}.`)
  return (context) => (inject(Controller) as Record<PropertyKey, Call>)[action]?.(context)
}

function parser(schema: StandardSchemaV1, path: string): Parse {
  if (!schema['~standard'])
    throw invalidRoute(`The route ${path} has ${kindOf(schema)} where a Zod or Standard Schema belongs.`)
  let shape: JsonSchema | undefined
  return async (input, origin) => {
    shape ??= jsonSchemaOf(schema, 'input')
    return validate(schema, new Reader(shape, origin).read(input))
  }
}

function find(binder: Binder, value: string, context: Context): unknown {
  return 'findOrFail' in binder
    ? (binder as { findOrFail(key: string): unknown }).findOrFail(value)
    : binder(value, context)
}

function asNotFound(cause?: unknown): never {
  if (cause && !(cause instanceof ValidationError)) throw cause
  throw new HttpError(404, 'There is nothing at this address.', { cause })
}
