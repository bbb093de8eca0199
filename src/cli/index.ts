import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { CommandDef } from 'citty'
import { ErrorRegistry } from '../http/index.js'
import { dispatch } from './dispatch.js'
import { ownPackage } from './own-package.js'
import { report } from './terminal.js'

type Commands = Record<string, () => Promise<unknown>>

/** These need no app. Each command is loaded only when it is run. */
const ANYWHERE: Commands = {
  new: async () => (await import('./commands/new.js')).newCommand,
  admin: async () => (await import('./commands/admin.js')).adminCommand,
  pull: async () => (await import('./commands/pull.js')).pullCommand,
  image: async () => (await import('./commands/image.js')).imageCommand,
}

const IN_AN_APP: Commands = {
  dev: async () => (await import('./commands/dev.js')).devCommand,
  build: async () => (await import('./commands/build.js')).buildCommand,
  start: async () => (await import('./commands/start.js')).startCommand,
  work: async () => (await import('./commands/start.js')).workCommand,
  make: async () => (await import('./commands/make.js')).makeCommand,
  migrate: async () => (await import('./commands/migrate.js')).migrateCommand,
  seed: async () => (await import('./commands/seed.js')).seedCommand,
  'create-admin': async () => (await import('./commands/create-admin.js')).createAdminCommand,
  routes: async () => (await import('./commands/routes.js')).routesCommand,
  openapi: async () => (await import('./commands/routes.js')).openApiCommand,
  repl: async () => (await import('./commands/repl.js')).replCommand,
}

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

  const builtIn = { ...ANYWHERE, ...IN_AN_APP }
  const own = Object.hasOwn(builtIn, name)
    ? {}
    : await (await import('./app-commands.js')).appCommands(Object.keys(builtIn), !/^\w/.test(name))
  const meta = { name: 'corvel', version, description: 'A full-stack TypeScript web framework' }
  await dispatch({ meta, subCommands: { ...builtIn, ...own } } as CommandDef, [], argv)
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
