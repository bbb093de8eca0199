import { spawnSync } from 'node:child_process'
import { rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { buildAdminAssets } from './admin-assets.js'
import { fingerprint, root, stamps } from './fingerprint.js'

const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc')

function compile(project) {
  rmSync(join(root, project, 'dist'), { recursive: true, force: true })
  const { status } = spawnSync(process.execPath, [tsc, '--project', join(root, project)], { stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

compile('.')
await buildAdminAssets()
compile('examples/conduit')
writeFileSync(stamps.build.file, fingerprint(stamps.build.inputs))
