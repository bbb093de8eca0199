import { STATUS_CODES } from 'node:http'
import { CorvelError } from '../../support/index.js'

export interface HttpErrorOptions {
  /** Default: made from the status, as `E_NOT_FOUND`. */
  readonly code?: string
  readonly headers?: Readonly<Record<string, string>>
  readonly cause?: unknown
}

/**
 * Ends a request with a status. Below 500, the message is shown to the client.
 *
 * @example
 * throw new HttpError(404, 'There is no such table.')
 */
export class HttpError extends CorvelError {
  readonly headers: Readonly<Record<string, string>>

  constructor(
    status: number,
    message: string = `${titleOf(status)}.`,
    { code, headers = {}, cause }: HttpErrorOptions = {},
  ) {
    super(code ?? codeFor(status), message, { status, cause })
    this.headers = headers
  }
}

export function titleOf(status: number): string {
  const title = STATUS_CODES[status] ?? 'Error'
  return title.charAt(0) + title.slice(1).toLowerCase()
}

function codeFor(status: number): string {
  return `E_${titleOf(status).toUpperCase().replace(/\W+/g, '_')}`
}
