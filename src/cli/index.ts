import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { CommandDef } from 'citty'
import { ErrorRegistry } from '../http/index.js'
import { ANYWHERE, BUILT_IN } from './built-in.js'
import { dispatch } from './dispatch.js'
import { ownPackage } from './own-package.js'
import { report } from './terminal.js'

/** Runs the `corvel` command. A failure is told on standard error, with exit code 1. */
export async function main(argv: readonly string[]): Promise<void> {
  try {
    await run(argv)
  } catch (error) {
    report(error, new ErrorRegistry())
    // The channel to a supervisor would keep a server that failed to start from ending.
    if (process.env.CORVEL_SUPERVISED) process.exit()
  }
}

async function run(argv: readonly string[]): Promise<void> {
  const [name = ''] = argv
  const { version } = ownPackage
  if (name === '--version' || name === '-v') return console.log(version)
  const other = Object.hasOwn(ANYWHERE, name) ? undefined : otherCorvel()
  if (other) return (await import(pathToFileURL(join(other, 'dist/cli/index.js')).href)).main(argv)

  const own = Object.hasOwn(BUILT_IN, name)
    ? {}
    : await (await import('./app-commands.js')).appCommands(!/^\w/.test(name))
  const meta = { name: 'corvel', version, description: 'A full-stack TypeScript web framework' }
  await dispatch({ meta, subCommands: { ...BUILT_IN, ...own } } as CommandDef, [], argv)
}

/** An app must be run by the very Corvel that it imports, or the two would not know each other's classes. */
function otherCorvel(): string | undefined {
  try {
    const folder = dirname(createRequire(resolve('package.json')).resolve('corvel/package.json'))
    return realpathSync(folder) === realpathSync(ownPackage.folder) ? undefined : folder
  } catch {
    return undefined
  }
}
