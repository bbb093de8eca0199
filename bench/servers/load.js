import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

export const serverFile = (name) => fileURLToPath(new URL(name, import.meta.url))

/** Runs Node with these arguments, by default on the first core. A server prints its address once it is listening. */
export async function startServer(args, { cores = '0', cwd } = {}) {
  const child = spawn('taskset', ['-c', cores, process.execPath, ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NODE_ENV: 'production', APP_KEY: 'a key that is only for the benchmark' },
  })
  const ended = once(child, 'exit')
  const nextOutput = async () => {
    const [printed] = await Promise.race([once(child.stdout, 'data'), ended])
    if (Buffer.isBuffer(printed)) return String(printed)
    throw new Error(`${args.join(' ')} has ended.`)
  }
  return {
    url: /http:\S+/.exec(await nextOutput())[0],
    headers: {},
    megabytes: () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024,
    answerTo: (signal) => child.kill(signal) && nextOutput(),
    stop() {
      child.kill()
      return ended
    },
  }
}

/** Starts a server for each list of arguments, calls back with them under the same names, and stops them. */
export async function withServers(commands, work, options) {
  const servers = {}
  try {
    for (const [name, args] of Object.entries(commands)) servers[name] = await startServer(args, options)
    await work(servers)
  } finally {
    await Promise.all(Object.values(servers).map(({ stop }) => stop()))
  }
}

export async function replyOf({ url, headers }, path) {
  const response = await fetch(url + path, { headers, redirect: 'manual' })
  if (!response.ok) throw new Error(`${url + path} answered ${response.status}: ${await response.text()}`)
  return response
}

/** Sends requests from the second core, and gives how many were answered in a second. Any other than 2xx stops the run. */
export async function load({ url, headers }, path, { connections = 32, seconds = 1 } = {}) {
  const options = [
    ...['--threads', 1, '--connections', connections, '--duration', seconds, '--timeout', 10],
    ...Object.entries(headers).flatMap(([name, value]) => ['--header', `${name}: ${value}`]),
  ]
  const { stdout } = await promisify(execFile)('taskset', ['-c', '1', 'wrk', ...options, url + path])
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout)
  // The requests that were on their way when the load stopped must not be served in the next contender's time.
  await replyOf({ url, headers }, path).then((response) => response.arrayBuffer())
  return Number(/Requests\/sec:\s*(\S+)/.exec(stdout)[1])
}
