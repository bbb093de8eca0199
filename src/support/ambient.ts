import { AsyncLocalStorage } from 'node:async_hooks'

// The one store. A frame is never changed once it is entered, so what a callback sets stays inside that callback.
const frames = new AsyncLocalStorage<readonly unknown[]>()
let slotCount = 0

/** A value that follows a callback through every `await`, and that nothing outside the callback can see. */
export class Ambient<Value> {
  readonly #slot = slotCount++

  get(): Value | undefined {
    return frames.getStore()?.[this.#slot] as Value | undefined
  }

  run<Result>(value: Value | undefined, callback: () => Result): Result {
    const frame = frames.getStore()?.slice() ?? []
    frame[this.#slot] = value
    return frames.run(frame, callback)
  }
}

/** Runs a callback with no ambient value at all, for work that outlives its caller: a server, a pooled socket. */
export function detached<Result>(callback: () => Result): Result {
  return frames.run([], callback)
}
