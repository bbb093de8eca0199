/** A value now, or a promise of it. Hot paths use it so that synchronous work makes no promise. */
export type Awaitable<Value> = Value | Promise<Value>

/** `promise.then(next)`, but at once when the value is already there. */
export function andThen<Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>,
): Awaitable<Next> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** `try` and `catch`, for work that may or may not be asynchronous. */
export function orElse<Value>(
  work: () => Awaitable<Value>,
  recover: (error: unknown) => Awaitable<Value>,
): Awaitable<Value> {
  try {
    const value = work()
    return value instanceof Promise ? value.catch(recover) : value
  } catch (error) {
    return recover(error)
  }
}

/** `try` and `finally`, for work that may or may not be asynchronous. `cleanup` is given what it threw, if anything. */
export function andFinally<Value>(work: () => Awaitable<Value>, cleanup: (error?: unknown) => void): Awaitable<Value> {
  const pass = (value: Value): Value => {
    cleanup()
    return value
  }
  const fail = (error: unknown): never => {
    cleanup(error)
    throw error
  }
  let value: Awaitable<Value>
  try {
    value = work()
  } catch (error) {
    return fail(error)
  }
  return value instanceof Promise ? value.then(pass, fail) : pass(value)
}
