import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, createAuth, Router } from 'corvel'
import { admin } from 'corvel/admin'
import { column, model } from 'corvel/orm'
import { BUILT_IN } from '../../dist/cli/built-in.js'
import { root } from '../fingerprint.js'
import { exportsOf, referredToBy } from './declarations.js'

const byCodePoints = (left, right) => (left < right ? -1 : left > right ? 1 : 0)

function shown(declarations) {
  const textOf = ({ name, from, text, isType }) =>
    from
      ? `// ${name}, from ${from}`
      : `${isType && /^(abstract )?class /.test(text) ? '// As a type only.\n' : ''}${text}`
  const sorted = declarations.toSorted((left, right) =>
    byCodePoints(left.name + textOf(left), right.name + textOf(right)),
  )
  return sorted.map((each) => textOf(each).replace(/import\(["']\.[^"']+["']\)\./g, '')).join('\n\n')
}

function typeReports() {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const entries = Object.entries(exports)
    .filter(([, target]) => target.default)
    .map(([path, { types }]) => [`corvel${path.slice(1)}`, exportsOf(join(root, types))])
  return {
    ...Object.fromEntries(entries.map(([name, declarations]) => [name.replace('/', '-'), shown(declarations)])),
    'unnamed-types': shown(referredToBy(entries.flatMap(([, declarations]) => declarations))),
  }
}

async function* commandLines(path, commands) {
  for (const [name, given] of Object.entries(commands)) {
    const { args = {}, subCommands = {} } = typeof given === 'function' ? await given() : given
    const words = Object.entries(args).map(([key, { type, required, default: fallback }]) => {
      const word = type === 'positional' ? `<${key}>` : `--${key}${type === 'boolean' ? '' : `=${fallback ?? '…'}`}`
      return required ? word : `[${word}]`
    })
    yield [path, name, ...words].join(' ')
    yield* commandLines(`${path} ${name}`, subCommands)
  }
}

async function adminUrls() {
  const auth = createAuth(model('users', { id: column.id(), email: column.string(), password: column.password() }))
  const app = createApp({ database: 'sqlite::memory:', providers: [auth, admin({ resources: [], auth })] })
  const routes = await app.run(() => app.container.make(Router).routes).finally(() => app.close())
  const named = routes.map(({ definition }) => definition).filter(({ isFallback }) => !isFallback)
  return named.map(({ methods, path }) => `${path} ${methods.join(' ')}`)
}

function errorCodes() {
  const files = readdirSync(join(root, 'dist'), { recursive: true }).filter((file) => file.endsWith('.js'))
  return files.flatMap((file) => readFileSync(join(root, 'dist', file), 'utf8').match(/(?<=')E_[A-Z_]+(?=')/g) ?? [])
}

/** All that programs can rely on, as it is in the build: the text of each file of `api/`, by its name. */
export async function apiReport() {
  const commands = []
  for await (const line of commandLines('corvel', BUILT_IN)) commands.push(line)
  const lines = (list) => [...new Set(list)].sort().join('\n')
  const reports = {
    ...typeReports(),
    commands: lines(commands),
    'admin-urls': lines(await adminUrls()),
    'error-codes': lines(errorCodes()),
  }
  return Object.fromEntries(Object.entries(reports).map(([name, text]) => [`${name}.txt`, `${text}\n`]))
}
