import { CorvelError } from '../support/index.js'

/** Messages by field. A nested field is `address.city`; `_` holds what concerns no one field. */
export type FieldErrors = Readonly<Record<string, readonly string[]>>

export const NO_FIELD = '_'

/** Some input was not valid, and nothing was written. Status 422. */
export class ValidationError extends CorvelError {
  readonly errors: FieldErrors

  /**
   * @example
   * throw new ValidationError({ coupon: 'This coupon has expired.' })
   */
  constructor(errors: Readonly<Record<string, string | readonly string[]>>, options?: { cause?: unknown }) {
    const entries = Object.entries(errors).map(([field, messages]) => [field, [messages].flat()] as const)
    const [first = 'The input is not valid.', ...others] = entries.flatMap(([, messages]) => messages)
    super('E_VALIDATION', others.length > 0 ? `${first} (and ${others.length} more)` : first, {
      ...options,
      status: 422,
    })
    this.errors = Object.fromEntries(entries)
  }
}

/** Collects faults, so that they can all be reported at once. */
export class Faults {
  readonly #messages = new Map<string, string[]>()

  get isEmpty(): boolean {
    return this.#messages.size === 0
  }

  has(field: string): boolean {
    return this.#messages.has(field)
  }

  add(field: string, message: string): void {
    const messages = this.#messages.get(field) ?? []
    if (!messages.includes(message)) this.#messages.set(field, [...messages, message])
  }

  throwIfAny(): void {
    if (!this.isEmpty) throw new ValidationError(Object.fromEntries(this.#messages))
  }
}
