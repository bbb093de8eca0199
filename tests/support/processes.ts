import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'
import { adminClient } from './admin-client.js'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** Starts Node on its own, in the package's folder, so that it can import `corvel`. */
export const startNode = (args, env, cwd) => startProcess([process.execPath, ...args], env, cwd)

export function startProcess([program, ...args], env = {}, cwd = root) {
  const child = spawn(program, args, { cwd, env: { ...process.env, NO_COLOR: '1', ...env } })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk
    })
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
  return {
    ended,
    output,
    /** Gives it all of its input. */
    type: (text) => child.stdin.end(text),
    /** The first match in what it prints. */
    printed: (pattern) =>
      new Promise((resolve, reject) => {
        const look = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout)[0])
        child.stdout.on('data', look)
        look()
        ended.then(() => reject(new Error(`It ended without printing ${pattern}: ${output.stderr}`)))
      }),
    stop(signal = 'SIGTERM') {
      child.kill(signal)
      return ended
    },
  }
}

/** Runs an ES module's text in a process that ends with the current test. */
export function startScript(source, { env, flags = [] } = {}) {
  const script = startNode([...flags, '--input-type=module', '--eval', source], env)
  onTestFinished(() => script.stop('SIGKILL'))
  return script
}

/** What a script prints, as JSON. */
export async function resultOf(source, options) {
  const { code, stdout, stderr } = await startScript(source, options).ended
  if (code !== 0) throw new Error(stderr)
  return JSON.parse(stdout)
}

export const corvel = (args, env) => startNode(['bin/corvel.js', ...args], env)

export const TOKEN = 'a-token-for-tests'

/** Runs `corvel admin` on a free port. What it would keep in the user's home goes into `state`. */
export async function startAdmin(url, ...flags) {
  const state = mkdtempSync(join(tmpdir(), 'corvel-test-'))
  const server = corvel(['admin', url, '--port', '0', ...flags], { CORVEL_ADMIN_TOKEN: TOKEN, XDG_STATE_HOME: state })
  server.ended.then(() => rmSync(state, { recursive: true, force: true }))
  const link = await server.printed(/http:\S+(?=\n)/)
  const { origin } = new URL(link)
  return { ...server, ...adminClient(origin, TOKEN), link, origin, state }
}
