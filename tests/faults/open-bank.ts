import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect } from 'node:net'
import { column } from 'corvel/database'
import { onTestFinished } from 'vitest'
import { eventually } from '../services/helpers.js'
import { adminClient } from '../support/admin-client.js'
import { scratchFolder } from '../support/engines.js'
import { startProcess } from '../support/processes.js'
import { entries } from './tables.js'

/** An empty database with the bank's tables. */
export async function bankDatabase(engine) {
  const url = await engine.another()
  const db = engine.open(undefined, url)
  await db.schema.create('entries', entries)
  await db.schema.create('notes', { id: column.id(), text: column.text() })
  return { url, db }
}

/** Starts the bank in a process of its own. With `maxFileBlocks`, the system refuses to let any file grow past that. */
export async function openBank(config, { heapMegabytes = 512, maxFileBlocks = 'unlimited' } = {}) {
  const [temporary, storage] = [scratchFolder(), scratchFolder()]
  const node = [process.execPath, '--expose-gc', `--max-old-space-size=${heapMegabytes}`, 'tests/faults/bank.js']
  const env = { CONFIG: JSON.stringify({ storage, ...config }), TMPDIR: temporary }
  const server = startProcess(['sh', '-c', `ulimit -f ${maxFileBlocks}; exec "$@"`, 'sh', ...node], env)
  onTestFinished(() => server.stop('SIGKILL'))
  const origin = await server.printed(/http:\S+(?=\n)/)
  const client = adminClient(origin, 'none')
  return {
    ...server,
    ...client,
    status: async (path) => (await client.send('GET', path)).status,
    uploads: () => readdirSync(temporary),
    stored: () => readdirSync(storage),
    async upload(path, bytes) {
      const body = new FormData()
      body.set('file', new File([bytes], 'file'))
      const reply = await client.request(path, { method: 'POST', body })
      return { status: reply.status, body: reply.status === 204 ? undefined : await reply.json() }
    },

    /** Sends the start of a request over a socket that reads nothing until it is told to. */
    async begin(line, headers = {}, body = '') {
      const socket = connect(new URL(origin).port, '127.0.0.1').on('error', () => {})
      onTestFinished(() => void socket.destroy())
      await once(socket, 'connect')
      const lines = Object.entries({ host: 'localhost', accept: 'application/json', ...headers }).map(
        (pair) => `${pair.join(': ')}\r\n`,
      )
      socket.write(`${line} HTTP/1.1\r\n${lines.join('')}\r\n${body}`)
      return socket
    },

    /** Runs a mishap until the server is warm, and then shows that ten more leave no file open and no memory held. */
    async expectNoLeak(mishap) {
      const resources = () => client.json('/resources')
      for (let turn = 0; turn < 3; turn++) await mishap()
      const before = await resources()
      for (let turn = 0; turn < 10; turn++) await mishap()
      await eventually(async () => (await resources()).files).toBeLessThanOrEqual(before.files + 2)
      // Each mishap that holds memory holds a megabyte or more.
      await eventually(async () => (await resources()).bytes - before.bytes).toBeLessThan(7_000_000)
    },
  }
}

/** Sends transfers from several clients, each until one fails, and at most `most` in all. Gives the numbers that got a 200. */
export function transfersTo(bank, { most = 3000, pauseMs = 2 } = {}) {
  const acknowledged = []
  let next = 0
  const client = async () => {
    while (next < most) {
      const number = next++
      const reply = await bank.send('POST', '/transfers', { number, pauseMs }).catch(() => undefined)
      if (reply?.status !== 200) return
      acknowledged.push(number)
    }
  }
  return { acknowledged, ended: Promise.all(Array.from({ length: 8 }, client)) }
}
