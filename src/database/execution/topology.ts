import { currentScope } from '../../support/index.js'
import type { Settings } from '../config/settings.js'
import type { Driver } from '../drivers/driver.js'
import { Pool } from './pool.js'

/** A primary and its replicas, and who must read from which. */
export class Topology {
  readonly primary: Pool
  readonly #replicas: readonly Pool[]
  #next = 0
  #wroteOutsideScope = false

  constructor(driver: Driver, settings: Settings) {
    this.primary = new Pool(driver, settings)
    this.#replicas = settings.replicas.map((replica) => new Pool(driver, replica))
  }

  get pools(): Pool[] {
    return [this.primary, ...this.#replicas]
  }

  /** The next replica, unless the caller has written: a replica may not have that write yet. */
  forReading(): Pool {
    if (this.#replicas.length === 0) return this.primary
    const scope = currentScope.get()
    if (scope ? scope.values.has(this) : this.#wroteOutsideScope) return this.primary
    this.#next = (this.#next + 1) % this.#replicas.length
    return this.#replicas[this.#next] ?? this.primary
  }

  noteWrite(): void {
    if (this.#replicas.length === 0) return
    const scope = currentScope.get()
    if (scope) scope.values.set(this, true)
    else this.#wroteOutsideScope = true
  }
}
