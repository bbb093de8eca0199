import { CorvelError, kindOf } from '../../support/index.js'
import { invalidRoute, type RouteDefinition } from './route.js'

const PARAMETER = /\/([:*])(\w+)(\??)/g

export function paramNames(path: string): string[] {
  return Array.from(path.matchAll(PARAMETER), ([, , name]) => name as string)
}

/** The path with its optional parameter, and without. */
export function variantsOf(path: string): string[] {
  return path.endsWith('?') ? [path.slice(0, -1), path.replace(/\/:\w+\?$/, '') || '/'] : [path]
}

/** A route's path in the matcher's own syntax. */
export function patternsOf({ path, constraints = {} }: RouteDefinition): string[] {
  const names = paramNames(path)
  if (
    /\?.|\*\w*\/|\*$|[^/][:*]|[()]|:\w+-/.test(path) ||
    new Set(names).size < names.length ||
    (path.endsWith('?') && !/\/:\w+\?$/.test(path))
  ) {
    throw invalidRoute(
      `The path ${path} is malformed. A parameter is /:name, each with its own name and no hyphen. Only the last may be /:name? or /*name.`,
    )
  }
  for (const [name, pattern] of Object.entries(constraints)) {
    if (!new RegExp(`/:${name}\\b`).test(path) || !(pattern instanceof RegExp) || pattern.flags) {
      throw invalidRoute(
        `where() on ${path} takes a :parameter's name and a regular expression with no flags, which "${name}" is not.`,
      )
    }
  }
  // The matcher counts groups to find parameters, so a constraint may capture nothing.
  const inline = ({ source }: RegExp): string =>
    source
      .replace(/^\^|(?<!\\)\$$/g, '')
      .replace(/\\.|\[(?:\\.|[^\]])*\]|\((?!\?)/g, (found) => (found === '(' ? '(?:' : withoutParentheses(found)))
  return variantsOf(path).map((variant) =>
    variant.replace(PARAMETER, (_, mark, name) => {
      const constraint = Object.hasOwn(constraints, name) ? constraints[name] : undefined
      return mark === '*' ? '/*' : constraint ? `/:${name}((?:${inline(constraint)}))` : `/:${name}`
    }),
  )
}

/** The matcher pairs parentheses up even where they are plain characters. */
function withoutParentheses(piece: string): string {
  return piece.replace(/\\?([()])|\\./g, (found, mark) => (mark ? `\\x${mark.charCodeAt(0).toString(16)}` : found))
}

/** Fills a path's parameters in. The values that it has no place for become the query string. */
export function fillPath(path: string, values: Readonly<Record<string, unknown>>): string {
  const filled = path.replace(PARAMETER, (_, mark, name, optional) => {
    const value = values[name]
    if (optional && (value === undefined || value === null)) return ''
    const text = textOf(value, `"${name}" in ${path}`)
    const parts = mark === '*' ? text.split('/') : [text]
    // A browser would take these for steps in the path, and go somewhere else.
    if (parts.some((part) => part === '.' || part === '..') || parts[0] === '')
      throw invalidUrl(`"${name}" in ${path} cannot be "${text}".`)
    return `/${parts.map(encodeURIComponent).join('/')}`
  })
  const extra = Object.entries(values).filter(
    ([name, value]) => !paramNames(path).includes(name) && value !== undefined && value !== null,
  )
  const pairs = extra.flatMap(([name, value]) =>
    [value]
      .flat()
      .map((item): [string, string] => [Array.isArray(value) ? `${name}[]` : name, textOf(item, `"${name}"`)]),
  )
  return `${filled || '/'}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`
}

/** A record stands for its key. */
function textOf(value: unknown, place: string): string {
  const plain: unknown = typeof Object(value).getKey === 'function' ? Object(value).getKey() : value
  if (plain instanceof Date) return plain.toISOString()
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof plain)) return String(plain)
  throw invalidUrl(`${place} needs a value or a record, not ${kindOf(plain)}.`)
}

export function invalidUrl(message: string): CorvelError {
  return new CorvelError('E_INVALID_URL', message)
}
