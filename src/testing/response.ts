import { AssertionError } from 'node:assert'
import { inspect, isDeepStrictEqual } from 'node:util'
import { RedirectReply, type Reply, ViewReply } from '../http/index.js'
import { isPlainObject, truncate } from '../support/index.js'
import { type Component, HtmlOnly } from '../view/index.js'

/**
 * A response that has been read whole. Each assertion gives it back, so that they chain.
 * Those on objects need only the keys that you name; a list must match item for item.
 */
export class TestResponse {
  readonly status: number
  readonly headers: Headers
  readonly text: string
  readonly #reply: Reply | undefined

  constructor({ status, headers }: Response, text: string, reply: Reply | undefined) {
    this.status = status
    this.headers = headers
    this.text = text
    this.#reply = reply
  }

  /** Where a redirect leads, for a browser or a JSON client. */
  get location(): string | null {
    return this.headers.get('location') ?? this.headers.get('x-location')
  }

  /** The view's props, as the handler gave them. */
  get props(): Record<string, unknown> {
    if (!(this.#reply instanceof ViewReply)) return this.#fail('Expected a view.')
    return Object.fromEntries(Object.entries(this.#reply.props).map(([name, prop]) => [name, HtmlOnly.unwrap(prop)]))
  }

  json<Value = unknown>(): Value {
    try {
      return JSON.parse(this.text)
    } catch {
      return this.#fail('Expected JSON.')
    }
  }

  assertStatus(status: number): this {
    return this.#check('the status', this.status, status)
  }

  assertHeader(name: string, value: string | RegExp): this {
    return this.#check(`the header ${name}`, this.headers.get(name), value)
  }

  assertJson(expected: unknown): this {
    return this.#check('the JSON', this.json(), expected)
  }

  /** That the body has this text, as it is or as HTML escapes it. */
  assertSee(text: string): this {
    const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')
    return this.text.includes(text) || this.text.includes(escaped)
      ? this
      : this.#fail(`Expected to see ${inspect(text)}.`)
  }

  assertView(page: Component<never>, props: object = {}): this {
    if (!(this.#reply instanceof ViewReply) || this.#reply.page !== page) this.#fail(`Expected the view ${page.name}.`)
    return this.#check('the props', this.props, props)
  }

  assertRedirect(target?: string | RegExp): this {
    if (this.location === null || this.status < 300 || this.status > 399) this.#fail('Expected a redirect.')
    return target === undefined ? this : this.#check('the redirect', this.location, target)
  }

  /** That a redirect carries this flash data. */
  assertFlash(key: string, value?: unknown): this {
    const flash = this.#reply instanceof RedirectReply ? this.#reply.flash : {}
    if (!Object.hasOwn(flash, key)) this.#fail(`Expected "${key}" to be flashed.`)
    return value === undefined ? this : this.#check(`the flash "${key}"`, flash[key], value)
  }

  /** That validation failed for these fields, as a 422 or as a redirect back to the form. */
  assertInvalid(...fields: string[]): this {
    const errors =
      this.#reply instanceof RedirectReply
        ? this.#reply.form?.errors
        : this.status === 422 && this.json<{ errors: object }>().errors
    if (!errors) return this.#fail('Expected validation to fail.')
    return this.#check(
      'the fields at fault',
      fields.filter((field) => Object.hasOwn(errors, field)),
      fields,
    )
  }

  #check(subject: string, actual: unknown, expected: unknown): this {
    if (matches(actual, expected)) return this
    return this.#fail(
      `Expected ${subject} to match ${inspect(expected, { depth: 5 })}, but got ${inspect(actual, { depth: 5 })}.`,
    )
  }

  #fail(message: string): never {
    throw new AssertionError({
      message: `${message}\nThe response was ${this.status}: ${this.location ?? truncate(this.text, 300)}`,
    })
  }
}

function matches(actual: unknown, expected: unknown): boolean {
  if (expected instanceof RegExp) return typeof actual === 'string' && expected.test(actual)
  if (Array.isArray(expected))
    return (
      Array.isArray(actual) &&
      actual.length === expected.length &&
      expected.every((item, index) => matches(actual[index], item))
    )
  if (!isPlainObject(expected)) return isDeepStrictEqual(actual, expected)
  return (
    typeof actual === 'object' &&
    actual !== null &&
    Object.entries(expected).every(([key, item]) => matches(Reflect.get(actual, key), item))
  )
}
