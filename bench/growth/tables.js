import { setImmediate as nextTurn } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { createApp } from '../../dist/entries/corvel.js'
import { hasMany } from '../../dist/entries/orm.js'
import { Album, Play, Track } from '../catalogue/corvel.js'
import { fillCatalogue } from '../catalogue/fill.js'
import { timed } from '../figures.js'
import { inRounds, report } from '../rounds.js'

const MILLION = 1_000_000

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

async function liveMegabytes() {
  await nextTurn()
  collectGarbage()
  return process.memoryUsage().heapUsed / 2 ** 20
}

const plays = (length) =>
  Array.from({ length }, (_, index) => ({ listener: `Listener ${index}`, device: 'Radio', seconds: 60 }))

const WORKS = {
  'Reading 100,000 records': (size) => Track.limit(size).get(),
  'Reading 10,000 albums with artist and tracks': (size) =>
    Album.with('artist')
      .with('tracks')
      .limit(size / 10)
      .get(),
  'Creating 100,000 records': (size) => Play.createMany(plays(size)),
}

async function inApp(url, work) {
  const app = createApp({ database: url })
  await app.run(work).finally(() => app.close())
}

export async function growRows(engine, url) {
  await fillCatalogue(url, 100_000)
  await inApp(url, async () => {
    for (const [title, work] of Object.entries(WORKS)) {
      const rounds = await inRounds(5, { 'a tenth': 10_000, all: 100_000 }, async (size) => {
        await Play.query().everyRow().delete()
        const before = await liveMegabytes()
        const start = performance.now()
        const records = await work(size)
        return { ms: performance.now() - start, megabytes: (await liveMegabytes()) - before, count: records.length }
      })
      report(`${title}, ${engine}`, 'ms', rounds, { of: 'all', figure: ({ ms }) => ms })
      report('The same, kept', 'MB', rounds, { of: 'all', figure: ({ megabytes }) => megabytes })
    }
  })
}

/** The same albums, with three relations and with thirty. */
export async function growRelations(engine, url) {
  await fillCatalogue(url)
  const namesOf = (length) => Array.from({ length }, (_, index) => `tracks${index}`)
  class Related extends Album {
    relations() {
      return Object.fromEntries(namesOf(30).map((name) => [name, hasMany(Track, 'albumId')]))
    }
  }
  await inApp(url, async () => {
    const rounds = await inRounds(15, { 'a tenth': 3, all: 30 }, (count) =>
      timed(() =>
        namesOf(count)
          .reduce((query, name) => query.with(name), Related.limit(20))
          .get(),
      ),
    )
    report(`Loading 30 relations, ${engine}`, 'ms', rounds, { of: 'all' })
  })
}

export async function streamAMillion(engine, url) {
  await fillCatalogue(url, MILLION)
  await inApp(url, async () => {
    const sizes = []
    let count = 0
    for await (const _track of Track.stream()) if (++count % (MILLION / 10) === 0) sizes.push(await liveMegabytes())
    const range = [Math.min(...sizes), Math.max(...sizes)].map((size) => size.toFixed(1)).join(' to ')
    console.log(`Streaming ${count} records, ${engine}: ${range} MB of heap`)
  })
}
