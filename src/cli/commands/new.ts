import { exec } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { defineCommand } from 'citty'
import { CorvelError, messageOf, randomToken, sentenceCase } from '../../support/index.js'
import { OVERWRITE } from '../files.js'
import { Name } from '../names.js'
import { ownPackage } from '../own-package.js'
import { working } from '../terminal.js'

export const newCommand = defineCommand({
  meta: { name: 'new', description: 'Start an app, with sign-in, the admin and a test' },
  args: { dir: { type: 'positional', required: true, description: 'The folder to make it in' }, force: OVERWRITE },

  async run({ args: { dir, force } }) {
    const folder = resolve(dir)
    const at = (path: string): string => join(folder, path)
    if (existsSync(folder) && !statSync(folder).isDirectory())
      throw new CorvelError('E_FILE_EXISTS', `"${dir}" is a file, not a folder.`)
    if (!force && existsSync(folder) && readdirSync(folder).some((name) => name !== '.git'))
      throw new CorvelError(
        'E_FILE_EXISTS',
        `"${dir}" is not empty. Choose another folder, or pass --force to write over it.`,
      )

    const tarball = await working('Packing Corvel', () => packInto(at('vendor')))
    cpSync(join(ownPackage.folder, 'templates/starter'), folder, { recursive: true })
    // npm leaves these out of a package under their real names.
    for (const name of ['gitignore', 'env.example']) renameSync(at(name), at(`.${name}`))

    const name = new Name(basename(folder))
    const manifest = JSON.parse(readFileSync(at('package.json'), 'utf8'))
    manifest.name = /^[a-z\d-]+$/.test(name.kebab) && name.kebab !== 'corvel' ? name.kebab : 'app'
    manifest.dependencies.corvel = `file:vendor/${tarball}`
    writeFileSync(at('package.json'), `${JSON.stringify(manifest, null, 2)}\n`)
    const example = readFileSync(at('.env.example'), 'utf8').replace(
      /(?<=^APP_NAME=).*/m,
      `"${sentenceCase(name.snake) || 'App'}"`,
    )
    writeFileSync(at('.env.example'), example)
    // A key that is in use is never replaced: cookies and links depend on it.
    if (!existsSync(at('.env')))
      writeFileSync(at('.env'), example.replace(/(?<=^APP_KEY=).*/m, randomToken()), { mode: 0o600 })

    const steps = [
      `cd ${/^[\w./-]+$/.test(dir) ? dir : `'${dir.replaceAll("'", "'\\''")}'`}`,
      'npm install',
      'npx corvel migrate',
      'npx corvel create-admin you@example.com',
      'npm run dev',
    ]
    console.log(`Made an app in ${dir}. Next:\n\n${steps.map((step) => `  ${step}\n`).join('')}`)
  },
})

/** The package is in no registry, so an app carries the Corvel that made it. That holds wherever this one came from. */
async function packInto(vendor: string): Promise<string> {
  const copy = mkdtempSync(join(tmpdir(), 'corvel-pack-'))
  try {
    for (const path of [...ownPackage.manifest.files, 'LICENSE', 'README.md'])
      cpSync(join(ownPackage.folder, path), join(copy, path), { recursive: true })
    // It is built already, and its scripts would build it again.
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...ownPackage.manifest, scripts: undefined }, null, 2))
    await promisify(exec)('npm pack --silent', { cwd: copy }).catch((cause) => {
      throw new CorvelError('E_COMMAND_FAILED', `corvel new needs npm, which failed: ${messageOf(cause)}`, { cause })
    })
    const name = `corvel-${ownPackage.version}.tgz`
    mkdirSync(vendor, { recursive: true })
    cpSync(join(copy, name), join(vendor, name))
    return name
  } finally {
    rmSync(copy, { recursive: true, force: true })
  }
}
