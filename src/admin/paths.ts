export const ROOT = '/admin'
export const ACTIVITY = `${ROOT}/activity`
export const OPTIONS = `${ROOT}/options`
export const JOBS = `${ROOT}/jobs`
export const PAGES = `${ROOT}/pages`
export const SEARCH = `${ROOT}/search`
export const SIGN_IN = `${ROOT}/sign-in`
export const SIGN_OUT = `${ROOT}/sign-out`

/** A path with more in its query string. A list repeats its name, and `undefined` is left out. */
export function withQuery(
  path: string,
  values: Readonly<Record<string, string | readonly string[] | undefined>>,
): string {
  const pairs = Object.entries(values).flatMap(([name, value = []]) =>
    [value].flat().map((text): [string, string] => [name, text]),
  )
  return pairs.length > 0 ? `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(pairs)}` : path
}

/** The page that a `return` parameter names, if it is one of the admin's. */
export function returnUrl(parameters: URLSearchParams): string | undefined {
  const target = URL.parse(parameters.get('return') ?? '', 'http://site')
  return target?.host === 'site' && `${target.pathname}/`.startsWith(`${ROOT}/`)
    ? target.pathname + target.search + target.hash
    : undefined
}
