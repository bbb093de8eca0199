import { STATUS_CODES } from 'node:http'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { getOrInsert } from '../support/index.js'
import { type JsonSchema, jsonSchemaOf } from '../validation/index.js'
import { paramNames, variantsOf } from './routing/path.js'
import { flatten, type RouteDefinition, type Routes } from './routing/route.js'

export interface OpenApiOptions {
  readonly title: string
  readonly version: string
  readonly description?: string
  /** Where the API is served. */
  readonly servers?: readonly string[]
}

const PROBLEM: JsonSchema = {
  type: 'object',
  required: ['code', 'message'],
  properties: {
    code: { type: 'string' },
    message: { type: 'string' },
    errors: { type: 'object', additionalProperties: { type: 'array', items: { type: 'string' } } },
  },
}

/** An OpenAPI 3.1 document for the JSON side of some routes. Fallbacks and wildcards, which it cannot describe, are left out. */
export function openApi(routes: Routes, { servers, ...info }: OpenApiOptions): Record<string, unknown> {
  const components = new Components()
  const paths: Record<string, Record<string, unknown>> = {}
  const byShape = new Map<string, string>()
  const described = flatten(routes)
    .map((route) => route.definition)
    .filter(({ isFallback, path }) => !isFallback && !path.includes('*'))
  for (const definition of described) {
    const operations = variantsOf(definition.path).flatMap((path) =>
      definition.methods.map((method) => ({ path, method })),
    )
    for (const [index, { path, method }] of operations.entries()) {
      // The format allows one name for a place in a path, so the first route's names stand for all.
      const shown = getOrInsert(byShape, path.replace(/\/:\w+/g, '/:'), () => path)
      const template = shown.replace(/\/:(\w+)/g, '/{$1}')
      const verb = method.toLowerCase()
      if (paths[template]?.[verb]) continue
      const operationId = definition.name && (index === 0 ? definition.name : `${definition.name}.${index + 1}`)
      const hasBody = method !== 'GET' && method !== 'HEAD'
      paths[template] = {
        ...paths[template],
        [verb]: { operationId, ...operationOf(definition, paramNames(shown), hasBody, components) },
      }
    }
  }
  const document = {
    openapi: '3.1.0',
    info,
    servers: servers?.map((url) => ({ url })),
    paths,
    components: { schemas: components.schemas },
  }
  return JSON.parse(JSON.stringify(document))
}

function operationOf(
  { options, path, constraints = {} }: RouteDefinition,
  shownNames: readonly string[],
  hasBody: boolean,
  components: Components,
): object {
  const [params, query] = [options.params, options.query].map(
    (schema) => schema && components.resolved(components.take(schema, 'input')),
  )
  const body = hasBody && options.body ? components.take(options.body, 'input') : undefined
  const inPath = shownNames.map((shown, index) => {
    const name = paramNames(path)[index] ?? shown
    const pattern = constraints[name] && `^(?:${constraints[name].source})$`
    return {
      name: shown,
      in: 'path',
      required: true,
      schema: params?.properties?.[name] ?? { type: 'string', pattern },
    }
  })
  const inQuery = Object.entries(query?.properties ?? {}).map(([name, schema]) => {
    return {
      name,
      in: 'query',
      required: query?.required?.includes(name) ?? false,
      style: schema.type === 'object' ? 'deepObject' : undefined,
      schema,
    }
  })

  const { response = { 200: undefined } } = options
  const answers = Object.entries('~standard' in response ? { 200: response } : response) as [
    string,
    StandardSchemaV1 | null | undefined,
  ][]
  const refusals = [...(inPath.length > 0 ? ['404'] : []), ...(query || body ? ['422'] : [])]
  const reply = (status: string, schema: JsonSchema | null): [string, object] => [
    status,
    { description: STATUS_CODES[status] ?? status, content: schema ? { 'application/json': { schema } } : undefined },
  ]
  const types = JSON.stringify(components.resolved(body ?? {})).includes('"format":"binary"')
    ? ['multipart/form-data']
    : ['application/json', 'application/x-www-form-urlencoded']
  return {
    summary: options.summary,
    parameters: inPath.length + inQuery.length > 0 ? [...inPath, ...inQuery] : undefined,
    requestBody: body && { required: true, content: Object.fromEntries(types.map((type) => [type, { schema: body }])) },
    responses: Object.fromEntries([
      ...refusals.map((status) => reply(status, { $ref: '#/components/schemas/Problem' })),
      ...answers.map(([status, schema]) =>
        reply(status, schema === null ? null : schema ? components.take(schema, 'output') : {}),
      ),
    ]),
  }
}

/** A schema's references point into that schema alone. In the document, what they point at must be among the components. */
class Components {
  readonly schemas: Record<string, JsonSchema> = { Problem: PROBLEM }
  readonly #taken = { input: new Map<object, JsonSchema>(), output: new Map<object, JsonSchema>() }

  /** The name of each definition, by its text, so that one which several routes use is there once. */
  readonly #known = new Map<string, string>()

  resolved(schema: JsonSchema): JsonSchema {
    return this.schemas[schema.$ref?.split('/').at(-1) ?? ''] ?? schema
  }

  take(schema: StandardSchemaV1, side: 'input' | 'output'): JsonSchema {
    const taken = this.#taken[side].get(schema) ?? this.#hoisted(jsonSchemaOf(schema, side))
    this.#taken[side].set(schema, taken)
    return taken
  }

  #hoisted(given: JsonSchema): JsonSchema {
    const names = new Map<string, string>()
    const nameFor = (reference: string): string =>
      getOrInsert(names, reference, () =>
        getOrInsert(this.#known, textOf(given, reference), () => this.#reserve(reference)),
      )
    const { $defs = {}, ...root }: JsonSchema = JSON.parse(JSON.stringify(given), (key, value) => {
      if (typeof value !== 'object' && ['$schema', 'x-native', 'x-not-blank'].includes(key)) return undefined
      return key === '$ref' && typeof value === 'string' && value.startsWith('#')
        ? `#/components/schemas/${nameFor(value)}`
        : value
    })
    for (const [reference, name] of names)
      this.schemas[name] = reference === '#' ? root : ($defs[reference.replace('#/$defs/', '')] ?? {})
    return root
  }

  #reserve(reference: string): string {
    const stem = reference.replace(/^#(\/\$defs\/)?/, '').replace(/^__schema\d*$|[^\w.-]/g, '') || 'Schema'
    let name = stem
    for (let count = 2; Object.hasOwn(this.schemas, name); count++) name = `${stem}${count}`
    this.schemas[name] = {}
    return name
  }
}

/** A definition as text, with all that it refers to. */
function textOf(root: JsonSchema, reference: string): string {
  const references = new Set([reference])
  let text = ''
  for (const each of references) {
    text +=
      each +
      JSON.stringify(each === '#' ? root : root.$defs?.[each.replace('#/$defs/', '')], (key, value) => {
        if (key === '$ref' && typeof value === 'string') references.add(value)
        return value
      })
  }
  return text
}
