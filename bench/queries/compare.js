import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from '../../dist/entries/database.js'
import { fillCatalogue } from '../catalogue/fill.js'
import { INSERTS, LIST } from '../catalogue/sizes.js'
import { onEachEngine } from '../databases.js'
import { assertAlike, inRounds, report } from '../rounds.js'
import { contenders } from './contenders.js'

const ROUNDS = 31
const ROUND_MS = 100
const INSERTS_A_ROUND = 6
// Two cores of a shared machine can differ in speed, so every contender gets the same one.
const ON_FIRST_CORE = { execPath: 'taskset', execArgv: ['-c', '0', process.execPath] }

async function startWorker(name, engine, url) {
  const child = fork(new URL('worker.js', import.meta.url), [name, engine, url], ON_FIRST_CORE)
  const ended = once(child, 'exit')
  const answer = async () => {
    const [message] = await Promise.race([once(child, 'message'), ended])
    if (message === null || typeof message !== 'object') throw new Error(`${name} failed on ${engine}.`)
    return message
  }
  return {
    works: await answer(),
    run: (work, ms = 0) => child.send({ work, ms }) && answer(),
    stop() {
      child.kill()
      return ended
    },
  }
}

export function compareQueries() {
  return onEachEngine(async (engine, url) => {
    await fillCatalogue(url)
    const db = connect(url)
    const workers = []
    const ableTo = (work) => Object.fromEntries(workers.filter(([, { works }]) => works.includes(work)))
    try {
      for (const name of Object.keys(contenders)) workers.push([name, await startWorker(name, engine, url)])

      for (const [work, title] of Object.entries({ find: 'One row by its key', list: `${LIST} rows` })) {
        await assertAlike(ableTo(work), async ({ run }) => (await run(work)).first)
        const rounds = await inRounds(ROUNDS, ableTo(work), async ({ run }) => (await run(work, ROUND_MS)).perSecond)
        report(`${title}, ${engine}`, 'a second', rounds)
      }

      const insert = async ({ run }) => {
        await db.table('plays').everyRow().delete()
        return (await run('insert')).perSecond * INSERTS
      }
      await assertAlike(ableTo('insert'), async (worker) => {
        await insert(worker)
        return db.table('plays').select('listener', 'device', 'seconds').orderBy('id').get()
      })
      // A full garbage collection comes every few inserts, so one alone would be measured with it or without.
      const insertSeveral = async (worker) => {
        let seconds = 0
        for (let turn = 0; turn < INSERTS_A_ROUND; turn++) seconds += INSERTS / (await insert(worker))
        return (INSERTS * INSERTS_A_ROUND) / seconds
      }
      report(
        `Inserting ${INSERTS} rows, ${engine}`,
        'rows a second',
        await inRounds(11, ableTo('insert'), insertSeveral),
      )
    } finally {
      await Promise.all([db.close(), ...workers.map(([, { stop }]) => stop())])
    }
  })
}
