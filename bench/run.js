// `npm run bench`, or with the names of some parts: `npm run bench -- queries`.
import { availableParallelism, cpus } from 'node:os'
import { compareQueries } from './queries/compare.js'
import { comparePages, compareRoutes, compareStarts } from './servers/compare.js'

const PARTS = { routes: compareRoutes, queries: compareQueries, pages: comparePages, start: compareStarts }

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)
const stray = names.find((name) => !Object.hasOwn(PARTS, name))
if (stray) throw new Error(`There is no part "${stray}". Use ${Object.keys(PARTS).join(', ')}.`)

console.log(`Node ${process.version}, on ${availableParallelism()} cores of ${cpus()[0].model}`)
for (const name of names) await PARTS[name]()
