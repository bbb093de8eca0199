import { deepStrictEqual } from 'node:assert'
import { quantile, withSpread } from './figures.js'

const ROUNDS = 5

/** Stops the run unless every contender gives what Corvel does. */
export async function assertAlike(contenders, outputOf) {
  const expected = await outputOf(contenders.Corvel)
  for (const [name, contender] of Object.entries(contenders))
    deepStrictEqual({ [name]: await outputOf(contender) }, { [name]: expected })
}

/** Measures each contender in turn, in an order that rotates. The first round is a warm-up, and is not kept. */
export async function inRounds(contenders, measure) {
  const names = Object.keys(contenders)
  const rounds = []
  for (let round = 0; round <= ROUNDS; round++) {
    const figures = {}
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length]
      figures[name] = await measure(contenders[name])
    }
    rounds.push(figures)
  }
  return rounds.slice(1)
}

/** Prints Corvel's figure, and its ratio to each peer's in the same round. */
export function report(work, unit, rounds, figureOf = (figure) => figure) {
  const own = rounds.map(({ Corvel }) => figureOf(Corvel))
  console.log(`${work}: ${Math.round(quantile(own, 0.5))} ${unit}`)
  for (const peer of Object.keys(rounds[0]).toSorted())
    if (peer !== 'Corvel')
      console.log(`  ${withSpread(rounds.map((round, index) => own[index] / figureOf(round[peer])))} × ${peer}`)
}
