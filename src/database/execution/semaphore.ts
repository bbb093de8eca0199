export interface Patience {
  readonly timeoutMs: number
  readonly error: () => Error
}

/** Lets a number of holders in at once. The others wait, first come first served. */
export class Semaphore {
  #free: number
  readonly #waiting = new Set<() => void>()

  constructor(size: number) {
    this.#free = size
  }

  /** Gives a promise only when there is a wait. With no `patience`, the wait has no end. */
  acquire(patience?: Patience): Promise<void> | undefined {
    if (this.#free > 0) {
      this.#free--
      return undefined
    }
    return new Promise((resolve, reject) => {
      const timer =
        patience &&
        setTimeout(() => {
          this.#waiting.delete(admit)
          reject(patience.error())
        }, patience.timeoutMs)
      const admit = (): void => {
        clearTimeout(timer)
        resolve()
      }
      this.#waiting.add(admit)
    })
  }

  release(): void {
    const next = this.#waiting.size > 0 && this.#waiting.values().next().value
    if (!next) {
      this.#free++
      return
    }
    this.#waiting.delete(next)
    next()
  }
}
