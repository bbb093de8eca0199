import { Ambient, currentClock } from '../../support/index.js'
import { type AnyDatabase, databaseFor } from '../connection.js'
import { Random } from './random.js'

/** What factories draw from: one stream of chance, and a count for each definition. */
export interface Supply {
  readonly random: Random
  readonly counts: Map<object, number>
}

export interface SeedOptions {
  /** Default 1. */
  readonly seed?: number
  /** Stops the clock, so that timestamps repeat too. */
  readonly now?: Date
  /** The database whose transaction it runs in. Default: that of models with no `connection`. */
  readonly connection?: string | AnyDatabase
}

export const currentSupply = new Ambient<Supply>()

export function newSupply(seed: number): Supply {
  return { random: new Random(seed), counts: new Map() }
}

/**
 * Runs a seeder in one transaction. With the same seed, the factories inside it make the same values every time.
 *
 * @example
 * await seed(() => users.has('articles', articles, 3).createMany(10), { seed: 42 })
 */
export function seed<Outcome>(
  seeder: (random: Random) => Outcome,
  { seed = 1, now, connection }: SeedOptions = {},
): Promise<Awaited<Outcome>> {
  const supply = newSupply(seed)
  const clock = now ? () => new Date(now) : currentClock.get()
  return databaseFor(connection).transaction(() =>
    currentClock.run(clock, () => currentSupply.run(supply, () => seeder(supply.random))),
  )
}
