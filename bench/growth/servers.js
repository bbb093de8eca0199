import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fillCatalogue } from '../catalogue/fill.js'
import { inRounds, report } from '../rounds.js'
import { load, serverFile, startServer, withServers } from '../servers/load.js'

const MILLION = 1_000_000
const ALBUMS = '/albums?page=3'

const catalogue = (url) => [serverFile('corvel-catalogue.js'), 'SQLite', url]

export async function growRoutes() {
  const commands = Object.fromEntries(
    [200, 2000].map((count) => [`${count} routes`, [serverFile('corvel-routes.js'), count]]),
  )
  const starts = await inRounds(7, commands, async (command) => {
    const start = performance.now()
    const server = await startServer(command)
    const figures = { ms: performance.now() - start, megabytes: server.megabytes() }
    return server.stop().then(() => figures)
  })
  const of = '2000 routes'
  report(`Start with ${of}`, 'ms', starts, { of, figure: ({ ms }) => ms })
  report(`Memory with ${of}`, 'MB', starts, { of, figure: ({ megabytes }) => megabytes })
  await withServers(commands, async (servers) => {
    const rounds = await inRounds(7, servers, (server) => load(server, '/things-150/42'))
    report(`One of ${of}`, 'requests a second', rounds, { of })
  })
}

export async function growConnections(url) {
  await fillCatalogue(url)
  await withServers({ '32 connections': catalogue(url), '320 connections': catalogue(url) }, async (servers) => {
    const loads = Object.entries(servers).map(([name, server]) => [name, [server, Number.parseInt(name, 10)]])
    const rounds = await inRounds(7, Object.fromEntries(loads), async ([server, connections]) => ({
      rate: await load(server, '/tracks/7', { connections, seconds: 2 }),
      megabytes: server.megabytes(),
    }))
    const of = '320 connections'
    report(`A record, over ${of}`, 'requests a second', rounds, { of, figure: ({ rate }) => rate })
    report(`Memory with ${of}`, 'MB', rounds, { of, figure: ({ megabytes }) => megabytes })
  })
}

/** `corvel start`, on both cores. The load shares one of them. */
export async function growWorkers(url) {
  await fillCatalogue(url)
  const cwd = dirname(url)
  const from = (path) => JSON.stringify(new URL(path, import.meta.url).href)
  mkdirSync(join(cwd, 'dist'))
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
  writeFileSync(
    join(cwd, 'dist/app.js'),
    `import { createApp } from ${from('../../dist/entries/corvel.js')}
    import { routes } from ${from('../catalogue/corvel-routes.js')}
    const session = { store: 'database' }
    export default createApp({ key: process.env.APP_KEY, database: ${JSON.stringify(url)}, session, routes })`,
  )
  const start = (workers) => [serverFile('../../bin/corvel.js'), 'start', '--port', 0, '--workers', workers]
  const measure = async (servers) => {
    const rounds = await inRounds(7, servers, (server) => load(server, ALBUMS, { seconds: 2 }))
    report('A page of albums from two workers', 'requests a second', rounds, { of: 'two workers' })
  }
  await withServers({ 'one worker': start(1), 'two workers': start(2) }, measure, { cores: '0,1', cwd })
}

export async function serveAMillion(url) {
  await fillCatalogue(url)
  const flags = ['--expose-gc', '--import', new URL('heap.js', import.meta.url).href]
  await withServers({ server: [...flags, ...catalogue(url)] }, async ({ server }) => {
    let served = 0
    for (const goal of [MILLION / 10, MILLION / 2, MILLION]) {
      while (served < goal) served += 2 * (await load(server, '/tracks/7', { seconds: 2 }))
      const heap = Number(await server.answerTo('SIGUSR2')).toFixed(1)
      console.log(
        `After ${Math.round(served)} requests: ${heap} MB of heap, ${server.megabytes().toFixed(0)} MB resident`,
      )
    }
  })
}
