import { Ambient } from './ambient.js'

/** One unit of work: a request, a job or a command. Layers keep on it what must last exactly that long. */
export class Scope {
  /** The container that opened the scope. */
  readonly owner: object
  #values: Map<object, unknown> | undefined
  #cleanups: (() => unknown)[] | undefined
  #ended = false

  constructor(owner: object) {
    this.owner = owner
  }

  get ended(): boolean {
    return this.#ended
  }

  get values(): Map<object, unknown> {
    this.#values ??= new Map()
    return this.#values
  }

  /** Runs `cleanup` when the scope ends. The last one given runs first. */
  defer(cleanup: () => unknown): void {
    this.#cleanups ??= []
    this.#cleanups.push(cleanup)
  }

  /** Gives a promise only when there is something to clean up. */
  end(): Promise<void> | undefined {
    const cleanups = this.#cleanups?.toReversed()
    this.#cleanups = undefined
    this.#ended = true
    return cleanups && runAll(cleanups)
  }
}

export const currentScope = new Ambient<Scope>()

/** As much of a request as the layers below HTTP may know. */
export interface RequestAddress {
  /** The path and query string, as they were sent. */
  readonly url: string
}

export const currentRequest = new Ambient<RequestAddress>()

/** Runs every step in turn, even after one has failed, and then throws what failed. */
export async function runAll(steps: Iterable<() => unknown>): Promise<void> {
  const errors: unknown[] = []
  for (const step of steps) {
    try {
      await step()
    } catch (error) {
      errors.push(error)
    }
  }
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} steps failed.`)
  if (errors.length === 1) throw errors[0]
}
