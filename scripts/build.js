import { spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { buildSync } from 'esbuild'
import { fingerprint, root, stamps } from './fingerprint.js'

const require = createRequire(import.meta.url)
const packageFolder = (name) => dirname(require.resolve(`${name}/package.json`))

function compile(project) {
  rmSync(join(root, project, 'dist'), { recursive: true, force: true })
  const tsc = join(packageFolder('typescript'), 'bin/tsc')
  const { status } = spawnSync(process.execPath, [tsc, '--project', join(root, project)], { stdio: 'inherit' })
  if (status !== 0) process.exit(status ?? 1)
}

function bundleAdminAssets() {
  const outdir = join(root, 'dist/admin/assets')
  mkdirSync(outdir, { recursive: true })
  buildSync({ entryPoints: [join(root, 'src/admin/assets/admin.css')], outdir, bundle: true, minify: true })
  copyFileSync(join(root, 'src/admin/assets/icon.svg'), join(outdir, 'icon.svg'))
  const licence = readFileSync(join(packageFolder('bootstrap'), 'LICENSE'), 'utf8')
  writeFileSync(join(outdir, 'licences.txt'), `Bootstrap\n\n${licence}`)
}

compile('.')
bundleAdminAssets()
compile('examples/conduit')
writeFileSync(stamps.build.file, fingerprint(stamps.build.inputs))
