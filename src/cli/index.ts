import { readFileSync } from 'node:fs'
import { type ArgsDef, type CommandDef, defineCommand, renderUsage, runCommand } from 'citty'
import { ErrorRegistry } from '../http/index.js'
import { CorvelError, listOf } from '../support/index.js'
import { adminCommand } from './admin.js'

import { imageCommand } from './image.js'

/** Runs the `corvel` command. A failure is one line on standard error, and exit code 1. */
export async function main(argv: readonly string[]): Promise<void> {
  try {
    await run(argv)
  } catch (error) {
    console.error(`corvel: ${new ErrorRegistry().consoleForm(error)}`)
    process.exitCode = 1
  }
}

async function run(argv: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  const root = defineCommand({
    meta: { name: 'corvel', version, description: 'A full-stack TypeScript web framework' },
    subCommands: { admin: adminCommand, image: imageCommand },
  })
  if (argv[0] === '--version' || argv[0] === '-v') return console.log(version)
  await dispatch(root, [], argv)
}

/** `path` is the names of the commands that led to this one. */
async function dispatch(command: CommandDef, path: readonly string[], words: readonly string[]): Promise<void> {
  const [name, ...rest] = words
  const children = new Map(Object.entries(command.subCommands ?? {}))
  const child = children.get(name ?? '')
  if (child) return dispatch(child as CommandDef, [...path, String(name)], rest)
  if (words.some(isHelp) || (children.size > 0 && name === undefined)) {
    const parent = path.length > 0 ? { meta: { name: ['corvel', ...path.slice(0, -1)].join(' ') } } : undefined
    return console.log(await renderUsage(command, parent))
  }
  if (children.size > 0) throw misuse(`There is no command "${name}". Use ${listOf(children.keys(), 'or')}.`)
  checkArguments(path.join(' '), command.args as ArgsDef, words)
  await runCommand(command, { rawArgs: [...words] })
}

/** citty ignores what it does not know, so a mistyped option would do nothing and say nothing. */
function checkArguments(name: string, definitions: ArgsDef, given: readonly string[]): void {
  const positionals = Object.keys(definitions).filter((key) => definitions[key]?.type === 'positional')
  const takesMany = definitions[positionals.at(-1) ?? '']?.valueHint?.endsWith('...')
  const words = [...given]
  let count = 0
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!word.startsWith('-')) {
      if (++count > positionals.length && !takesMany) throw misuse(`Too many arguments. See corvel ${name} --help.`)
      continue
    }
    const [option = '', value] = word.split('=')
    const type = Object.hasOwn(definitions, option.slice(2)) ? definitions[option.slice(2)]?.type : undefined
    if (!type || type === 'positional') throw misuse(`There is no option ${option}. See corvel ${name} --help.`)
    if (type === 'string' && !(value ?? words.shift())) throw misuse(`${option} needs a value.`)
  }
  const missing = positionals.slice(count).find((key) => definitions[key]?.required)
  if (missing) throw misuse(`The <${missing}> is missing. See corvel ${name} --help.`)
}

function isHelp(word: string): boolean {
  return word === '--help' || word === '-h'
}

function misuse(message: string): CorvelError {
  return new CorvelError('E_USAGE', message)
}
