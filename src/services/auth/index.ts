export { Auth, type AuthOptions, createAuth } from './auth.js'
export { ForbiddenError, UnauthenticatedError } from './errors.js'
export type { Policy } from './policy.js'
export type { ApiToken } from './tokens.js'
