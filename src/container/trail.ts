import { CorvelError } from '../support/index.js'
import type { Binding } from './binding.js'
import type { Key } from './key.js'

export interface Step {
  readonly key: Key
  readonly binding: Binding
  /** Something inside it is a fake. */
  hasFake: boolean
  /** What its recipe made, before any extender. */
  bare?: unknown
}

/** The services that are being made right now, outermost first. Making is synchronous, so two requests never share it. */
export class Trail {
  readonly #steps: Step[] = []

  /** The service that is asking. */
  get consumer(): Step | undefined {
    return this.#steps.at(-1)
  }

  /** Whether what is being made will be kept by a singleton, however indirectly. */
  get isInSingleton(): boolean {
    return this.#steps.some(({ binding }) => binding.lifetime === 'singleton')
  }

  follow<Result>(step: Step, work: () => Result): Result {
    const start = this.#steps.findIndex(
      ({ binding, key }) => key === step.key && binding.recipe === step.binding.recipe,
    )
    if (start >= 0) {
      throw new CorvelError(
        'E_CIRCULAR_DEPENDENCY',
        `${this.#describe(step.key, start)}: these need each other. Use inject.lazy() for one of them.`,
      )
    }
    this.#steps.push(step)
    try {
      return work()
    } finally {
      this.#steps.pop()
    }
  }

  noteFake(): void {
    for (const step of this.#steps) step.hasFake = true
  }

  /** A singleton would keep one request's service, and show it to every later request. */
  assertMayHoldScoped(key: Key): void {
    const start = this.#steps.findLastIndex(({ binding }) => binding.lifetime === 'singleton')
    if (start < 0) return
    throw new CorvelError(
      'E_CAPTIVE_DEPENDENCY',
      `${this.#describe(key, start)}: a singleton cannot keep the scoped ${key.name}. Make it scoped too, or use inject.lazy() or a facade.`,
    )
  }

  missing({ key, binding: { lifetime } }: Step): CorvelError {
    const needed = this.consumer ? `, which ${this.consumer.key.name} needs (${this.#describe(key, 0)})` : ''
    const fix = lifetime === 'scoped' ? 'Call provide() for it in this scope' : "Bind it in a provider's register()"
    return new CorvelError('E_MISSING_BINDING', `Nothing is bound to ${key.name}${needed}. ${fix}.`)
  }

  #describe(last: Key, start: number): string {
    return [...this.#steps.slice(start).map(({ key }) => key.name), last.name].join(' → ')
  }
}
