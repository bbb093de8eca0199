import { readFileSync } from 'node:fs'
import { type ArgsDef, type CommandDef, defineCommand, renderUsage, runCommand } from 'citty'
import { ErrorRegistry } from '../http/index.js'
import { CorvelError, listOf } from '../support/index.js'
import { adminCommand } from './admin.js'

const COMMANDS = new Map([['admin', adminCommand as CommandDef]])

/** Runs the `corvel` command. A failure is one line on standard error, and exit code 1. */
export async function main(argv: readonly string[]): Promise<void> {
  try {
    await run(argv)
  } catch (error) {
    console.error(`corvel: ${new ErrorRegistry().consoleForm(error)}`)
    process.exitCode = 1
  }
}

async function run([name, ...rest]: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  const root = defineCommand({
    meta: { name: 'corvel', version, description: 'A full-stack TypeScript web framework' },
    subCommands: Object.fromEntries(COMMANDS),
  })
  if (name === '--version' || name === '-v') return console.log(version)
  if (name === undefined || isHelp(name)) return console.log(await renderUsage(root))

  const command = COMMANDS.get(name)
  if (!command) throw misuse(`There is no command "${name}". Use ${listOf(COMMANDS.keys(), 'or')}.`)
  if (rest.some(isHelp)) return console.log(await renderUsage(command, root))
  checkArguments(name, command.args as ArgsDef, rest)
  await runCommand(command, { rawArgs: rest })
}

/** citty ignores what it does not know, so a mistyped option would do nothing and say nothing. */
function checkArguments(name: string, definitions: ArgsDef, given: readonly string[]): void {
  const positionals = Object.keys(definitions).filter((key) => definitions[key]?.type === 'positional')
  const words = [...given]
  let count = 0
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!word.startsWith('-')) {
      if (++count > positionals.length) throw misuse(`Too many arguments. See corvel ${name} --help.`)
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
