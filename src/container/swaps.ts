import { Ambient } from '../support/index.js'
import type { Key } from './key.js'

/** A fake that stands in for a service, inside one callback. */
export interface Swap {
  readonly key: Key
  readonly fake: unknown
  readonly outer: Swap | undefined
  /** The shared services that were built with a fake inside them, by their scope or container. They must not outlive it. */
  readonly built: Map<object, Map<object, unknown>>
}

export const currentSwap = new Ambient<Swap>()

export function withSwap<Result>(key: Key, fake: unknown, callback: () => Result): Result {
  return currentSwap.run({ key, fake, outer: currentSwap.get(), built: new Map() }, callback)
}

/** The innermost swap that passes a test. */
export function findSwap(test: (swap: Swap) => boolean): Swap | undefined {
  let swap = currentSwap.get()
  while (swap && !test(swap)) swap = swap.outer
  return swap
}
