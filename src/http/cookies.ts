import { type SerializeOptions, serialize } from 'cookie'
import { CorvelError, type Keyring, nowMs } from '../support/index.js'
import { type Outgoing, setHeader } from './replies/outgoing.js'
import type { HttpRequest } from './request/request.js'

// Browsers drop a larger one, and say nothing.
const MAX_BYTES = 4096

/** By default a cookie is for the whole site, `HttpOnly`, `SameSite=Lax`, and `Secure` when the request was. */
export interface CookieOptions
  extends Pick<SerializeOptions, 'domain' | 'expires' | 'httpOnly' | 'path' | 'sameSite' | 'secure'> {
  /** With neither this nor `expires`, it lasts until the browser closes. */
  readonly maxAgeSeconds?: number
  /** The client can read it, but not change it. Read it with `request.signedCookie()`. */
  readonly signed?: boolean
  /** The client can neither read nor change it. Read it with `request.encryptedCookie()`. */
  readonly encrypted?: boolean
}

/*
 * Both kinds carry `<expiry>.<value>`, the expiry being in seconds since 1970, or empty. A signed cookie adds
 * `.<signature>`. The cookie's name is the purpose, so that one cookie's value cannot be moved into another.
 */

export function setCookie(
  outgoing: Outgoing,
  request: HttpRequest,
  name: string,
  value: string,
  { signed, encrypted, maxAgeSeconds: maxAge, ...options }: CookieOptions = {},
): void {
  const { keyring } = request.settings
  const end = maxAge === undefined ? options.expires?.getTime() : nowMs() + maxAge * 1000
  const dated = `${end === undefined ? '' : Math.ceil(end / 1000)}.${value}`
  const text = encrypted
    ? keyring.encrypt(`cookie ${name}`, dated)
    : signed
      ? `${dated}.${keyring.signature(`cookie ${name}`, dated)}`
      : value
  const header = serialize(name, text, {
    path: '/',
    httpOnly: true,
    sameSite: 'lax',
    secure: request.isSecure,
    maxAge,
    ...options,
  })
  if (header.indexOf(';') > MAX_BYTES)
    throw new CorvelError(
      'E_COOKIE_TOO_LARGE',
      `The cookie "${name}" has more than ${MAX_BYTES} bytes. Keep the data in the session.`,
    )
  setHeader(outgoing.headers, 'set-cookie', header)
}

export function clearCookie(outgoing: Outgoing, request: HttpRequest, name: string): void {
  setCookie(outgoing, request, name, '', { maxAgeSeconds: 0 })
}

export function unsign(keyring: Keyring, name: string, text: string | undefined): string | undefined {
  const dot = text?.lastIndexOf('.') ?? -1
  const dated = text?.slice(0, dot) ?? ''
  return dot > 0 && keyring.isSignature(`cookie ${name}`, dated, text?.slice(dot + 1)) ? unexpired(dated) : undefined
}

export function decrypt(keyring: Keyring, name: string, text: string | undefined): string | undefined {
  const dated = text && keyring.decrypt(`cookie ${name}`, text)
  return dated ? unexpired(dated) : undefined
}

function unexpired(dated: string): string | undefined {
  const dot = dated.indexOf('.')
  return dot === 0 || Number(dated.slice(0, dot)) * 1000 > nowMs() ? dated.slice(dot + 1) : undefined
}
