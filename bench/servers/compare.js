import { setTimeout as sleep } from 'node:timers/promises'
import { fillCatalogue } from '../catalogue/fill.js'
import { onEachEngine } from '../databases.js'
import { assertAlike, inRounds, report } from '../rounds.js'
import { load, replyOf, serverFile, startServer, withServers } from './load.js'

const IDLE_MS = 1000
const ALBUMS = '/albums?page=3'

const jsonAt = async (server, path) => (await replyOf(server, path)).json()

async function compareUnderLoad(title, rounds, servers, path) {
  report(title, 'requests a second', await inRounds(rounds, servers, (server) => load(server, path)))
}

export function compareRoutes() {
  const commands = { Corvel: [serverFile('corvel-routes.js'), 200], Fastify: [serverFile('fastify-routes.js')] }
  return withServers(commands, async (servers) => {
    await assertAlike(servers, (server) => jsonAt(server, '/things-150/42'))
    await compareUnderLoad('A JSON route among 200', 31, servers, '/things-150/42')
  })
}

export function comparePages() {
  // Drizzle's relational queries need lateral joins, which MariaDB does not have.
  return onEachEngine(
    async (engine, url) => {
      await fillCatalogue(url)
      const command = (file) => [serverFile(file), engine, url]
      await compareJson(engine, command)
      await compareHtml(engine, command)
    },
    ['SQLite', 'PostgreSQL'],
  )
}

function compareJson(engine, command) {
  const commands = {
    Corvel: command('corvel-catalogue.js'),
    'Fastify + Drizzle': command('fastify-catalogue.js'),
    'Fastify + Drizzle prepared': [...command('fastify-catalogue.js'), 'prepared'],
    'AdonisJS + Lucid': command('adonis/catalogue.js'),
  }
  return withServers(commands, async (servers) => {
    await assertAlike(servers, (server) => jsonAt(server, ALBUMS))
    await compareUnderLoad(`A page of albums as JSON, ${engine}`, 15, servers, ALBUMS)
  })
}

function compareHtml(engine, command) {
  const commands = { Corvel: command('corvel-site.js'), 'AdonisJS + Lucid + Edge': command('adonis/site.js') }
  return withServers(commands, async (servers) => {
    for (const server of Object.values(servers)) {
      const cookies = (await replyOf(server, '/sign-in')).headers.getSetCookie()
      server.headers = { accept: 'text/html', cookie: cookies.map((cookie) => cookie.split(';')[0]).join('; ') }
    }
    const withoutLayout = (html) => html.replace(/>\s+</g, '><').trim()
    await assertAlike(servers, async (server) => withoutLayout(await (await replyOf(server, ALBUMS)).text()))
    await compareUnderLoad(`A page of albums as HTML, signed in, ${engine}`, 15, servers, ALBUMS)
  })
}

export function compareStarts() {
  const files = { Corvel: 'corvel-catalogue.js', 'Fastify + Drizzle': 'fastify-catalogue.js' }
  return onEachEngine(
    async (engine, url) => {
      await fillCatalogue(url)
      const startOnce = async (file) => {
        const start = performance.now()
        const server = await startServer([serverFile(file), engine, url])
        try {
          const track = await jsonAt(server, '/tracks/1')
          const ms = performance.now() - start
          await sleep(IDLE_MS)
          return { track, ms, megabytes: server.megabytes() }
        } finally {
          await server.stop()
        }
      }
      await assertAlike(files, async (file) => (await startOnce(file)).track)
      const rounds = await inRounds(11, files, startOnce)
      report('From start to first response', 'ms', rounds, { figure: ({ ms }) => ms })
      report('Idle memory', 'MB', rounds, { figure: ({ megabytes }) => megabytes })
    },
    ['SQLite'],
  )
}
