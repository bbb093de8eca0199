import { runAll } from './scope.js'

/** Work that an app does by itself, such as a queue's worker. Starting it gives the function that stops it. */
export type Chore = () => Promise<() => Promise<void>>

/** An app's chores. They stop before any provider shuts down, so what they are running still has its services. */
export class Background {
  readonly #chores: Chore[] = []
  #starting: Promise<void> | undefined
  readonly #stops: (() => Promise<void>)[] = []

  add(chore: Chore): void {
    this.#chores.push(chore)
  }

  start(): Promise<void> {
    this.#starting ??= runAll(this.#chores.map((chore) => async () => this.#stops.push(await chore())))
    return this.#starting
  }

  async stop(): Promise<void> {
    await this.#starting?.catch(() => {})
    await Promise.all(this.#stops.splice(0).map((stop) => stop()))
  }
}
