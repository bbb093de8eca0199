import { CorvelError } from '../../support/index.js'

const WORDS =
  `amber anchor autumn basket beacon bridge candle canvas cedar circle cloud copper corner dawn delta echo ember
  feather field forest garden glass harbour hollow island journey kettle ladder lantern lemon letter maple marble meadow
  mirror morning mountain orchard paper pebble pepper pocket quiet ribbon river saddle season shadow signal silver spring
  stone summer thread timber valley velvet village walnut willow window winter`.split(/\s+/)

/** Made-up values. The same seed always gives the same ones. Not for secrets. */
export class Random {
  #state: number

  constructor(seed: number) {
    this.#state = seed | 0
  }

  /** From 0 up to, but not including, 1. */
  float(): number {
    // A Weyl sequence, scrambled by MurmurHash3's finaliser.
    this.#state = (this.#state + 0x9e3779b9) | 0
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b)
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32
  }

  /** Both ends are included. */
  integer(least: number, most: number): number {
    return least + Math.floor(this.float() * (most - least + 1))
  }

  boolean(chance = 0.5): boolean {
    return this.float() < chance
  }

  pick<Item>(items: readonly Item[]): Item {
    if (items.length === 0) throw new CorvelError('E_INVALID_FACTORY', 'pick() was given an empty list.')
    return items[this.integer(0, items.length - 1)] as Item
  }

  /** Up to `count` different items. */
  sample<Item>(items: readonly Item[], count: number): Item[] {
    const left = [...items]
    return Array.from(
      { length: Math.min(count, left.length) },
      () => left.splice(this.integer(0, left.length - 1), 1)[0] as Item,
    )
  }

  date(from: Date, to: Date): Date {
    return new Date(this.integer(from.getTime(), to.getTime()))
  }

  uuid(): string {
    const digit = (mark: string): string => (mark === 'y' ? this.integer(8, 11) : this.integer(0, 15)).toString(16)
    return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, digit)
  }

  words(count: number): string {
    return Array.from({ length: count }, () => this.pick(WORDS)).join(' ')
  }

  sentence(words: number = this.integer(6, 14)): string {
    return `${this.words(words).replace(/^./, (first) => first.toUpperCase())}.`
  }

  paragraph(sentences: number = this.integer(3, 6)): string {
    return Array.from({ length: sentences }, () => this.sentence()).join(' ')
  }
}
