import { HttpError } from '../errors/http-error.js'
import type { Limits } from '../settings.js'

export function tooLarge(what: string, bytes: number): HttpError {
  return new HttpError(413, `${what} is larger than ${bytes} bytes.`, { code: 'E_TOO_LARGE' })
}

export function tooManyFields({ fields }: Limits): HttpError {
  return new HttpError(413, `The request has more than ${fields} fields.`, { code: 'E_TOO_MANY_FIELDS' })
}

export function tooDeep({ depth }: Limits): HttpError {
  return new HttpError(400, `The input is nested more than ${depth} levels deep.`, { code: 'E_TOO_DEEP' })
}

export function cutShort(cause?: unknown): HttpError {
  return new HttpError(400, 'The request ended before its body did.', { code: 'E_ABORTED', cause })
}

export function stalled({ stallSeconds }: Limits): HttpError {
  return new HttpError(408, `No more of the body came for ${stallSeconds} seconds.`, { code: 'E_STALLED' })
}

export function tooManyValues(most: number): HttpError {
  return new HttpError(413, `The JSON has more than ${most} values.`, { code: 'E_TOO_MANY_FIELDS' })
}

export function tooManyFiles({ files }: Limits): HttpError {
  return new HttpError(413, `The request has more than ${files} files.`, { code: 'E_TOO_MANY_FILES' })
}
