import { stripVTControlCharacters } from 'node:util'
import { type ArgsDef, type CommandDef, renderUsage, runCommand } from 'citty'
import { distance } from 'fastest-levenshtein'
import { CorvelError } from '../support/index.js'

/** Runs the command that some words name. `path` is the names of the commands that led to this one. */
export async function dispatch(command: CommandDef, path: readonly string[], words: readonly string[]): Promise<void> {
  const [name, ...rest] = words
  const children = new Map(Object.entries(command.subCommands ?? {}))
  const child = children.get(name ?? '')
  if (child) return dispatch(typeof child === 'function' ? await child() : await child, [...path, String(name)], rest)

  const title = ['corvel', ...path].join(' ')
  if (children.size > 0 && name !== undefined && !name.startsWith('-'))
    throw misuse(
      `There is no command "${[...path, name].join(' ')}".${suggestion(name, children.keys())} See ${title} --help.`,
    )
  if (words.some((word) => word === '--help' || word === '-h') || !command.run) {
    if (!command.run && words.some((word) => !/^(--help|-h)$/.test(word)))
      throw misuse(`Name a command first. See ${title} --help.`)
    const parent = path.length > 0 ? { meta: { name: ['corvel', ...path.slice(0, -1)].join(' ') } } : undefined
    const usage = await renderUsage(command, parent)
    return console.log(process.stdout.isTTY ? usage : stripVTControlCharacters(usage))
  }
  checkArguments(title, (command.args ?? {}) as ArgsDef, words)
  await runCommand({ ...command, subCommands: undefined }, { rawArgs: [...words] })
}

export function misuse(message: string): CorvelError {
  return new CorvelError('E_USAGE', message)
}

/** ` Did you mean "migrate"?`, or nothing where no name is near. */
export function suggestion(typed: string, names: Iterable<string>): string {
  const near = [...names].filter((name) => distance(typed, name) <= 2 || (typed.length > 2 && name.startsWith(typed)))
  const [nearest] = near.sort((left, right) => distance(typed, left) - distance(typed, right))
  return nearest ? ` Did you mean "${nearest}"?` : ''
}

/** citty ignores what it does not know, so a mistyped option would do nothing and say nothing. */
function checkArguments(title: string, definitions: ArgsDef, given: readonly string[]): void {
  const positionals = Object.keys(definitions).filter((key) => definitions[key]?.type === 'positional')
  const options = new Map<string, ArgsDef[string]>(
    Object.entries(definitions).flatMap(([key, definition]) =>
      positionals.includes(key) ? [] : [[`--${key}`, definition] as const],
    ),
  )
  const takesMany = definitions[positionals.at(-1) ?? '']?.valueHint?.endsWith('...')
  const missing = new Set([...options].filter(([, { required }]) => required).map(([option]) => option))
  const words = [...given]
  let count = 0
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') count += words.splice(0).length
    else if (!word.startsWith('-')) count++
    else {
      const [option = '', value] = word.split('=')
      const type = options.get(option)?.type
      if (!type) throw misuse(`There is no option ${option}.${suggestion(option, options.keys())} See ${title} --help.`)
      if (type === 'string' && !(value ?? words.shift())) throw misuse(`${option} needs a value.`)
      missing.delete(option)
    }
  }
  if (count > positionals.length && !takesMany) throw misuse(`Too many arguments. See ${title} --help.`)
  const [absent] = [
    ...positionals
      .slice(count)
      .filter((key) => definitions[key]?.required)
      .map((key) => `<${key}>`),
    ...missing,
  ]
  if (absent) throw misuse(`The ${absent} is missing. See ${title} --help.`)
}

export function countFrom(option: string, text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text)
  throw misuse(`${option} is a whole number above 0, not "${text}".`)
}
