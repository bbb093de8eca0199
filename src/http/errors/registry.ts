import { CorvelError, codeOf, messageOf, snakeCase } from '../../support/index.js'
import { ValidationError } from '../../validation/index.js'
import type { Component } from '../../view/index.js'
import type { Reply } from '../replies/reply.js'
import type { HttpRequest } from '../request/request.js'
import type { Problem } from './error-page.js'

type ErrorClass<Thrown> = abstract new (...parameters: never[]) => Thrown

/** How one class of error is shown. What it leaves out is taken from its parent class's entry. */
export interface ErrorForms<Thrown = Error> {
  /** Below 500, clients see the error's message and it is not logged. */
  readonly status?: number | ((error: Thrown) => number)
  /** Default: the error's own `code`, or one made from its class's name. */
  readonly code?: string
  /** A browser's reply. Giving nothing leaves it the usual error page. */
  readonly page?: (error: Thrown, request: HttpRequest) => Reply | undefined
  /** Fields for a JSON client, beside `code` and `message`. */
  readonly json?: (error: Thrown) => object
  /** What a command prints. */
  readonly console?: (error: Thrown) => string
}

export type ErrorEntry = readonly [ErrorClass<unknown>, ErrorForms<never>]

/** Pages by status. `default` is for any other. */
export type ErrorPages = Readonly<Partial<Record<number | 'default', Component<Problem>>>>

/**
 * An entry for `createApp({ errors })`.
 *
 * @example
 * onError(OutOfStock, { status: 409, json: ({ sku }) => ({ sku }), page: () => redirect.back().with('error', 'Sold out.') })
 */
export function onError<Thrown>(type: ErrorClass<Thrown>, forms: ErrorForms<Thrown>): ErrorEntry {
  return [type, forms]
}

/** Maps each class of error to its page, its JSON and its console form, so that the code which throws need know of none. */
export class ErrorRegistry {
  readonly pages: ErrorPages
  readonly #forms = new Map<unknown, ErrorForms<never>>()

  constructor(pages: ErrorPages = {}) {
    this.pages = pages
    this.add(CorvelError, { status: ({ status }) => status, console: ({ message }) => message })
    this.add(ValidationError, {
      json: ({ errors }) => ({ errors }),
      console: ({ errors }) =>
        Object.entries(errors)
          .flatMap(([field, messages]) => messages.map((message) => `${field}: ${message}`))
          .join('\n'),
    })
  }

  /** Adds to what the class has already. */
  add<Thrown>(type: ErrorClass<Thrown>, forms: ErrorForms<Thrown>): this {
    this.#forms.set(type.prototype, { ...this.#forms.get(type.prototype), ...forms })
    return this
  }

  formsOf(error: unknown): ErrorForms<unknown> {
    const inherited = (prototype: object | null): object =>
      prototype ? { ...inherited(Object.getPrototypeOf(prototype)), ...this.#forms.get(prototype) } : {}
    return inherited(Object.getPrototypeOf(Object(error)))
  }

  statusOf(error: unknown): number {
    const { status = 500 } = this.formsOf(error)
    return typeof status === 'function' ? status(error) : status
  }

  codeOf(error: unknown): string {
    const named =
      this.statusOf(error) < 500
        ? `E_${snakeCase(Object(error).constructor.name.replace(/Error$/, '')).toUpperCase()}`
        : 'E_INTERNAL'
    return this.formsOf(error).code ?? codeOf(error) ?? named
  }

  /** An error that was foreseen is its message. Any other is a bug, and comes with its stack. */
  consoleForm(error: unknown): string {
    const { console: describe } = this.formsOf(error)
    if (describe) return describe(error)
    return (this.statusOf(error) >= 500 && error instanceof Error && error.stack) || messageOf(error)
  }
}
