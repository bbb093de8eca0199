/** How much a request may bring. Past a limit it gets a 413 or a 400. */
export interface Limits {
  /** Bytes of a JSON, form or text body. Default 1 MiB. */
  readonly bodyBytes: number
  /** Levels of nesting, in JSON and in a field's name. Default 32. */
  readonly depth: number
  /** Fields in a form or a query string. Default 10,000. */
  readonly fields: number
}

export const DEFAULT_LIMITS: Limits = { bodyBytes: 2 ** 20, depth: 32, fields: 10_000 }

/** What the HTTP layer is told of its app. */
export interface HttpSettings {
  readonly isProduction: boolean
  readonly limits: Limits
}
