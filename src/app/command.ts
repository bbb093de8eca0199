import { CorvelError } from '../support/index.js'

/** One argument of a command. A `positional` one has no name on the command line; the others are `--name`. */
export interface ArgumentOptions {
  readonly type: 'positional' | 'string' | 'boolean'
  readonly description?: string
  readonly default?: string
  /** Default: a positional one is, unless it has a default. */
  readonly required?: boolean
}

type ValueOf<Options> = Options extends { type: 'boolean' }
  ? boolean
  : Options extends { default: string } | { required: true }
    ? string
    : Options extends { type: 'string' } | { required: false }
      ? string | undefined
      : string

export interface CommandOptions<Args> {
  readonly description?: string
  readonly args?: Args
  /** In production it asks first, unless it is given `--force`. */
  readonly destructive?: boolean
}

/** One of an app's own commands. Make one with `command()`. */
export interface ConsoleCommand extends CommandOptions<Readonly<Record<string, ArgumentOptions>>> {
  readonly name: string
  readonly run: (args: never) => unknown
}

/**
 * A command for `corvel <name>`. It runs in the app's scope, and what it throws is shown by the app's error registry.
 *
 * @example
 * const greet = command('greet', { args: { name: { type: 'positional' } } }, ({ name }) => console.log(`Hello, ${name}`))
 */
export function command<const Args extends Readonly<Record<string, ArgumentOptions>>>(
  name: string,
  options: CommandOptions<Args>,
  run: (args: { [Name in keyof Args]: ValueOf<Args[Name]> }) => unknown,
): ConsoleCommand {
  if (/^[a-z][\w:-]*$/i.test(name) && typeof run === 'function') return { ...options, name, run }
  throw new CorvelError(
    'E_INVALID_CONFIG',
    'command() takes a name such as "send-digest", its options, and a function.',
  )
}
