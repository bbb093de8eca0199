import { isPlainObject } from '../../support/index.js'
import { withoutTags } from '../../view/index.js'
import type { Fields } from '../request/nested-names.js'
import { isPassword } from '../request/secrets.js'
import type { Middleware } from '../routing/context.js'

export interface StripTagsOptions {
  /** Fields to leave as they are, with all that is inside them: `body`, `post.body`, `rows.*.html`. */
  readonly except?: readonly string[]
}

/** Removes tags from, and trims, all the text of the query and the body, keys too. It never touches a password. */
export function stripTags({ except = [] }: StripTagsOptions = {}): Middleware {
  const exceptions = except.map((name) => name.split('.'))
  const isExcepted = (path: readonly string[]): boolean =>
    isPassword(path.at(-1) ?? '') ||
    exceptions.some(
      (parts) => parts.length === path.length && parts.every((part, index) => part === '*' || part === path[index]),
    )

  const clean = (value: unknown, path: readonly string[]): unknown => {
    if (isExcepted(path)) return value
    if (typeof value === 'string') return withoutTags(value).trim()
    if (Array.isArray(value)) return value.map((item, index) => clean(item, [...path, String(index)]))
    if (!isPlainObject(value)) return value
    const named = Object.entries(value).map(([key, item]) => [withoutTags(key).trim(), item] as const)
    return Object.fromEntries(
      named.filter(([key]) => key !== '__proto__').map(([key, item]) => [key, clean(item, [...path, key])]),
    )
  }

  return function stripTags({ request }, next) {
    request.query = clean(request.query, []) as Fields
    request.body = clean(request.body, [])
    return next()
  }
}
