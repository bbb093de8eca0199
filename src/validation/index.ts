export { Faults, type FieldErrors, NO_FIELD, ValidationError } from './error.js'
export { type JsonSchema, jsonSchemaOf } from './json-schema.js'
export { pathOf, validate } from './standard.js'
export { zod } from './zod.js'
