import { inject } from '../../container/index.js'
import { nowMs } from '../../support/index.js'
import { HttpError } from '../errors/http-error.js'
import { Settings } from '../settings.js'
import type { Middleware } from './context.js'
import { invalidUrl } from './path.js'
import { Router } from './router.js'

type Values = Readonly<Record<string, unknown>>

export interface UrlOptions {
  /** Starts with the app's `url`, as a link in a mail must. A request's `Host` is never used: the client chooses it. */
  readonly absolute?: boolean
}

/**
 * The path of a named route. A record stands for its key, and a value that is no parameter goes in the query string.
 *
 * @example
 * url('users.show', { id: user, tab: 'posts' })
 */
export function url(name: string, values: Values = {}, options: UrlOptions = {}): string {
  return origin(options) + inject(Router).pathTo(name, values)
}

/** A URL that `signed()` accepts only as it is, and only until it expires. */
export function signedUrl(
  name: string,
  values: Values = {},
  options: UrlOptions & { readonly expiresInSeconds?: number } = {},
): string {
  const { expiresInSeconds } = options
  const expires = expiresInSeconds === undefined ? undefined : Math.floor(nowMs() / 1000 + expiresInSeconds)
  const path = inject(Router).pathTo(name, { ...values, expires })
  const signature = inject(Settings).keyring.signature('url', canonical(path))
  return `${origin(options)}${path}${path.includes('?') ? '&' : '?'}signature=${signature}`
}

/** Refuses, with 403, a URL that `signedUrl()` did not make, or that has expired. */
export function signed(): Middleware {
  return function signed({ request }, next) {
    const { searchParams, settings } = request
    if (!settings.keyring.isSignature('url', canonical(request.url), searchParams.get('signature'))) {
      throw new HttpError(403, 'This link is not valid.', { code: 'E_INVALID_SIGNATURE' })
    }
    if (searchParams.has('expires') && !(Number(searchParams.get('expires')) * 1000 > nowMs())) {
      throw new HttpError(403, 'This link has expired.', { code: 'E_EXPIRED_SIGNATURE' })
    }
    const { signature, expires, ...query } = request.query
    request.query = query
    return next()
  }
}

/** Clients differ in which characters they encode. */
function canonical(address: string): string {
  const [, path = '', search] = /^([^?]*)(.*)$/s.exec(address) ?? []
  const pairs = [...new URLSearchParams(search)].filter(([name]) => name !== 'signature' && name !== 'ajaxify')
  return JSON.stringify([path.replace(/\/$/, '').split('/').map(decodeURIComponent), pairs])
}

function origin({ absolute }: UrlOptions): string {
  const base = absolute ? inject(Settings).url : ''
  if (base === undefined) throw invalidUrl("An absolute URL needs the app's own. Give createApp() its url.")
  return base
}
