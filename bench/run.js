// `npm run bench`, or with the names of some parts: `npm run bench -- queries`.
import { availableParallelism, cpus } from 'node:os'
import { measureGrowth } from './growth/measure.js'
import { compareQueries } from './queries/compare.js'
import { comparePages, compareRoutes, compareStarts } from './servers/compare.js'
import { compareTypes } from './types/compare.js'

const PARTS = {
  routes: compareRoutes,
  queries: compareQueries,
  pages: comparePages,
  start: compareStarts,
  types: compareTypes,
  growth: measureGrowth,
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)
const stray = names.find((name) => !Object.hasOwn(PARTS, name))
if (stray) throw new Error(`There is no part "${stray}". Use ${Object.keys(PARTS).join(', ')}.`)

console.log(`Node ${process.version}, on ${availableParallelism()} cores of ${cpus()[0].model}`)
for (const name of names) await PARTS[name]()
