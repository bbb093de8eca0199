// Runs before `npm start` and `npm test`, possibly with nothing installed: it may import only from Node.
import { spawnSync } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fingerprint, isCurrent, root, stamps } from './fingerprint.js'

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { cwd: root, stdio: 'inherit', shell: true })
  if (status !== 0) process.exit(status ?? 1)
}

if (!isCurrent(stamps.install)) {
  console.log('Installing dependencies. SQLite compiles for a minute or two where no prebuilt binary can be had.')
  npm('ci --include=dev')
  writeFileSync(stamps.install.file, fingerprint(stamps.install.inputs))
}

if (!isCurrent(stamps.build) || !existsSync(join(root, 'dist'))) npm('run build')
