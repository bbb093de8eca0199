export interface ErrorOptions {
  /** The HTTP status that the error stands for. Below 500, its message is shown to the client. Default 500. */
  readonly status?: number
  readonly cause?: unknown
}

/** The base of every error that Corvel throws: a stable `code`, and a message that names the fix. */
export class CorvelError extends Error {
  readonly code: string
  readonly status: number

  constructor(code: string, message: string, { status = 500, cause }: ErrorOptions = {}) {
    super(message, cause === undefined ? undefined : { cause })
    this.name = new.target.name
    this.code = code
    this.status = status
  }

  override toString(): string {
    return `${this.code}: ${this.message}`
  }
}

/** `what` is in a format that this version does not know. */
export function newerFormat(what: string): CorvelError {
  return new CorvelError('E_NEWER_FORMAT', `${what} was stored by a newer version of Corvel. Upgrade to read it.`)
}

/** Gives a full disk a code of its own, and status 507. Any other error is kept. */
export function asDiskError(error: unknown): unknown {
  if (!['ENOSPC', 'EDQUOT', 'EFBIG', 'EIO'].includes(codeOf(error) ?? '')) return error
  return new CorvelError('E_DISK', `The disk would not take a write: ${messageOf(error)}`, {
    status: 507,
    cause: error,
  })
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  // A failed connection to a name with several addresses is an AggregateError with no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0])
  return error instanceof Error ? error.message : String(error)
}

/** The `code` of whatever was thrown, as Node and most libraries set it. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined
}
