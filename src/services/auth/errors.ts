import { HttpError } from '../../http/index.js'

/** No one is signed in. Status 401; a browser is sent to the sign-in page. */
export class UnauthenticatedError extends HttpError {
  /** Where a browser can sign in. */
  readonly signInUrl: string

  constructor(signInUrl: string, scheme: string) {
    super(401, 'Sign in to do this.', { code: 'E_UNAUTHENTICATED', headers: { 'www-authenticate': scheme } })
    this.signInUrl = signInUrl
  }
}

/** Someone is signed in, but may not do this. Status 403. */
export class ForbiddenError extends HttpError {
  constructor(message = 'You may not do this.') {
    super(403, message)
  }
}
