import { deepStrictEqual } from 'node:assert'
import { quantile, withSpread } from './figures.js'

/** Stops the run unless every contender gives what Corvel does. */
export async function assertAlike(contenders, outputOf) {
  const expected = await outputOf(contenders.Corvel)
  for (const [name, contender] of Object.entries(contenders))
    deepStrictEqual({ [name]: await outputOf(contender) }, { [name]: expected })
}

/** Measures each contender in turn, in an order that rotates. The first quarter of the rounds is a warm-up. */
export async function inRounds(count, contenders, measure) {
  const names = Object.keys(contenders)
  const rounds = []
  for (let round = 0; round < count * 1.25; round++) {
    const figures = {}
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length]
      figures[name] = await measure(contenders[name])
    }
    rounds.push(figures)
  }
  return rounds.slice(-count)
}

/** Prints the figure of one contender, and its ratio to each other's in the same round. */
export function report(work, unit, rounds, { of = 'Corvel', figure = (measured) => measured } = {}) {
  const own = rounds.map((round) => figure(round[of]))
  console.log(`${work}: ${Math.round(quantile(own, 0.5))} ${unit}`)
  for (const peer of Object.keys(rounds[0]).toSorted())
    if (peer !== of)
      console.log(`  ${withSpread(rounds.map((round, index) => own[index] / figure(round[peer])))} × ${peer}`)
}
