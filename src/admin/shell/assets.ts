import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import { file, HttpError, type Routes, route, securityHeaders } from '../../http/index.js'
import { ROOT } from '../paths.js'

const FOLDER = new URL('../assets/', import.meta.url)
const YEAR_SECONDS = 31_536_000
const TYPES = new Map([
  ['.css', 'text/css; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.txt', 'text/plain; charset=utf-8'],
])

/** What the admin adds to the strict policy of `web()`. */
export const POLICY = {
  // The one style element that Turbo makes for its progress bar, and the empty one that FullCalendar adds its rules to.
  'style-src': [
    "'sha256-WAyOw4V+FqDc35lQPyRADLBWbuNK8ahvYEaQIYF1+Ps='",
    "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='",
  ],
  // The preview of a file that is being uploaded.
  'img-src': ['blob:'],
  // FullCalendar's arrows.
  'font-src': ['data:'],
}

let version: string | undefined

/** It changes with the files, so that a browser can keep them for good. */
export function assetUrl(name: string): string {
  version ??= readFileSync(new URL('version.txt', FOLDER), 'utf8')
  return `${ROOT}/assets/${name}?v=${version}`
}

/** The build leaves a compressed copy beside each file. */
export const assetRoutes: Routes = [
  route
    .get(`${ROOT}/assets/*name`, ({ params: { name }, request }) => {
      const type = TYPES.get(extname(name))
      if (!type) throw new HttpError(404, 'There is no such file.')
      const isCompressed = /\bgzip\b(?!;q=0(?![.\d]))/.test(request.header('accept-encoding') ?? '')
      const maxAgeSeconds = request.searchParams.has('v') || name.startsWith('chunks/') ? YEAR_SECONDS : 0
      return file(isCompressed ? `${name}.gz` : name, { root: FOLDER, maxAgeSeconds }).withHeaders({
        'content-type': type,
        vary: 'Accept-Encoding',
        ...(isCompressed && { 'content-encoding': 'gzip' }),
      })
    })
    .use(securityHeaders()),
]
