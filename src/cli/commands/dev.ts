import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { defineCommand } from 'citty'
import { ownPackage } from '../own-package.js'
import { assertInApp, Project } from '../project.js'
import { ADDRESS, announce, type Ready, serve } from '../serving/serve.js'

const POLL_MS = 200
const STOP_MS = 2000

export const devCommand = defineCommand({
  meta: { name: 'dev', description: 'Serve the app from src, and start it again when a file changes' },
  args: ADDRESS,

  async run({ args, rawArgs }) {
    assertInApp()
    if (process.env.CORVEL_SUPERVISED) {
      const project = await Project.open('src')
      process.env.NODE_ENV ||= 'development'
      return serve(project, args)
    }

    let isStopping = false
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.once(signal, () => {
        isStopping = true
      })
    }
    let port: string[] = []
    while (!isStopping) {
      const files = fingerprint()
      const server = fork(join(ownPackage.folder, 'bin/corvel.js'), ['dev', ...rawArgs, ...port], {
        env: { ...process.env, CORVEL_SUPERVISED: '1' },
      })
      server.once('message', (ready: Ready) => {
        if (args.port === '0') port = ['--port', new URL(ready.url).port]
        announce(ready)
      })
      server.once('exit', (code) => code && !isStopping && console.error('corvel: Waiting for a change.'))
      while (!isStopping && fingerprint() === files) await sleep(POLL_MS)
      await stop(server)
    }
  },
})

/** Looking is cheap at the size of an app, and unlike a watcher it sees through every editor's way of saving. */
function fingerprint(): string {
  try {
    const files = [
      '.env',
      'tsconfig.json',
      ...readdirSync('src', { recursive: true, encoding: 'utf8' }).map((file) => join('src', file)),
    ]
    const stats = files
      .filter((file) => !/[\\/]\.|~$/.test(file))
      .map((file) => [file, statSync(file, { throwIfNoEntry: false })] as const)
    return stats.map(([file, found]) => (found?.isFile() ? `${file} ${found.mtimeMs}` : '')).join()
  } catch {
    // A folder went while it was being read. The next look will differ.
    return ''
  }
}

async function stop(server: ChildProcess): Promise<void> {
  if (server.exitCode !== null || server.signalCode !== null) return
  const timer = setTimeout(() => server.kill('SIGKILL'), STOP_MS)
  server.send('stop', () => {})
  await once(server, 'exit')
  clearTimeout(timer)
}
