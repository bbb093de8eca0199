// One contender, in a process of its own: Corvel's ambient scope would slow the others' promises too.
import { INSERTS, LIST, TRACKS } from '../catalogue/sizes.js'
import { contenders } from './contenders.js'

const [name, engine, url] = process.argv.slice(2)
const { around = (work) => work(), ...works } = await contenders[name](engine, url)

const plays = Array.from({ length: INSERTS }, (_, index) => ({
  listener: `Listener ${index}`,
  device: `Device ${index % 7}`,
  seconds: index % 600,
}))
const inputFor = (work, turn) => (work === 'insert' ? plays : 1 + ((turn * 37) % (TRACKS - LIST)))

/** Does some work, one call after another and at least once, and gives the rate and the first result. */
async function repeat({ work, ms }) {
  const start = performance.now()
  const first = await works[work](inputFor(work, 0))
  let turns = 1
  while (performance.now() - start < ms) await works[work](inputFor(work, turns++))
  return { perSecond: (turns * 1000) / (performance.now() - start), first: work === 'insert' ? null : first }
}

process.on('message', async (order) => process.send(await around(() => repeat(order))))
process.on('disconnect', () => process.exit())
process.send(Object.keys(works))
