/** A prop that the page gets, and that JSON leaves out. */
export class HtmlOnly<Value> {
  /** Carries the prop's type. It has no value at run time. */
  declare readonly '~value'?: Value
  readonly #value: Value

  constructor(value: Value) {
    this.#value = value
  }

  /** @internal */
  static unwrap(prop: unknown): unknown {
    return prop instanceof HtmlOnly ? prop.#value : prop
  }

  toJSON(): undefined {
    return undefined
  }
}

/**
 * @example
 * view(UserPage, { user, tips: htmlOnly(tips) })
 */
export function htmlOnly<Value>(value: Value): HtmlOnly<Value> {
  return new HtmlOnly(value)
}
