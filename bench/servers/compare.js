import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { fillCatalogue } from '../catalogue/fill.js'
import { onEachEngine } from '../databases.js'
import { assertAlike, inRounds, report } from '../rounds.js'

const LOAD = ['--threads', '1', '--connections', '32', '--duration', '2s']
const IDLE_MS = 1000

/** Starts one of this folder's servers on the first core. Each prints its address when it is listening. */
async function startServer(file, ...args) {
  const script = fileURLToPath(new URL(file, import.meta.url))
  const child = spawn('taskset', ['-c', '0', process.execPath, script, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NODE_ENV: 'production', APP_KEY: 'a key that is only for the benchmark' },
  })
  const ended = once(child, 'exit')
  const [printed] = await Promise.race([once(child.stdout, 'data'), ended])
  if (!Buffer.isBuffer(printed)) throw new Error(`${file} did not start.`)
  return {
    url: String(printed).trim(),
    megabytes: () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024,
    stop() {
      child.kill()
      return ended
    },
  }
}

async function jsonAt(url) {
  const response = await fetch(url)
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`)
  return response.json()
}

async function requestsPerSecond(url) {
  const { stdout } = await promisify(execFile)('taskset', ['-c', '1', 'wrk', ...LOAD, url])
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout)
  return Number(/Requests\/sec:\s*(\S+)/.exec(stdout)[1])
}

async function compareUnderLoad(title, path, files, ...args) {
  const servers = {}
  try {
    for (const [name, file] of Object.entries(files)) servers[name] = await startServer(file, ...args)
    await assertAlike(servers, ({ url }) => jsonAt(url + path))
    report(title, 'requests a second', await inRounds(servers, ({ url }) => requestsPerSecond(url + path)))
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()))
  }
}

export function compareRoutes() {
  const files = { Corvel: 'corvel-routes.js', Fastify: 'fastify-routes.js' }
  return compareUnderLoad('A JSON route among 200', '/things-150/42', files)
}

const CATALOGUES = { Corvel: 'corvel-catalogue.js', 'Fastify + Drizzle': 'fastify-catalogue.js' }

export function comparePages() {
  // Drizzle's relational queries need lateral joins, which MariaDB does not have.
  return onEachEngine(
    async (engine, url) => {
      await fillCatalogue(url)
      await compareUnderLoad(`A page of albums, ${engine}`, '/albums?page=3', CATALOGUES, engine, url)
    },
    ['SQLite', 'PostgreSQL'],
  )
}

export function compareStarts() {
  return onEachEngine(
    async (engine, url) => {
      await fillCatalogue(url)
      const startOnce = async (file) => {
        const start = performance.now()
        const server = await startServer(file, engine, url)
        try {
          const track = await jsonAt(`${server.url}/tracks/1`)
          const ms = performance.now() - start
          await sleep(IDLE_MS)
          return { track, ms, megabytes: server.megabytes() }
        } finally {
          await server.stop()
        }
      }
      await assertAlike(CATALOGUES, async (file) => (await startOnce(file)).track)
      const rounds = await inRounds(CATALOGUES, startOnce)
      report('From start to first response', 'ms', rounds, ({ ms }) => ms)
      report('Idle memory', 'MB', rounds, ({ megabytes }) => megabytes)
    },
    ['SQLite'],
  )
}
