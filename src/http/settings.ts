import { type Token, token } from '../container/index.js'
import type { Keyring } from '../support/index.js'
import type { ProxyTrust } from './request/proxies.js'

/** How much a request may bring. Past a limit it gets a 413, a 400 or a 408. */
export interface Limits {
  /** Bytes of a JSON, form or text body, and of a multipart body's fields. Default 1 MiB. */
  readonly bodyBytes: number
  /** Bytes of all the files in a request. Default 50 MiB. */
  readonly uploadBytes: number
  /** Files in a request. Default 50. */
  readonly files: number
  /** Fields in a form or a query string. Default 10,000. JSON may hold a hundred times as many values. */
  readonly fields: number
  /** Levels of nesting, in JSON and in a field's name. Default 32. */
  readonly depth: number
  /** How long a client may send none of its body, or take none of its reply. Default 60. */
  readonly stallSeconds: number
}

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 2 ** 20,
  uploadBytes: 50 * 2 ** 20,
  files: 50,
  fields: 10_000,
  depth: 32,
  stallSeconds: 60,
}

/** What the HTTP layer is told of its app. */
export interface HttpSettings {
  readonly env: string | undefined
  readonly limits: Limits
  readonly keyring: Keyring
  /** The app's public origin. */
  readonly url: string | undefined
  readonly isTrustedProxy: ProxyTrust
  /** Fires when the app starts to close. */
  readonly closing: AbortSignal
}

export const Settings: Token<HttpSettings> = token('HTTP settings')
