import type { ArgsDef, CommandDef } from 'citty'
import type { ConsoleCommand } from '../app/index.js'
import { CorvelError, messageOf } from '../support/index.js'
import { BUILT_IN } from './built-in.js'
import { envOf, Project } from './project.js'
import { confirmInProduction, FORCE } from './terminal.js'

/** The commands of the app in this folder, if there is one. Help is still given where the app cannot be loaded. */
export async function appCommands(isForHelp: boolean): Promise<Record<string, CommandDef>> {
  if (!Project.isHere()) return {}
  try {
    const project = await Project.open()
    const { commands = [] } = (await project.app()).config
    const names = [...Object.keys(BUILT_IN), ...commands.map(({ name }) => name)]
    const twin = names.find((name, index) => names.indexOf(name) < index)
    if (twin) throw new CorvelError('E_INVALID_CONFIG', `There are two commands called "${twin}". Rename the app's.`)
    return Object.fromEntries(commands.map((command) => [command.name, definitionOf(project, command)]))
  } catch (error) {
    if (!isForHelp) throw error
    console.error(`corvel: The app's own commands are not listed. ${messageOf(error)}`)
    return {}
  }
}

function definitionOf(
  project: Project,
  { name, description, args = {}, destructive, run }: ConsoleCommand,
): CommandDef {
  const declared = Object.entries(args)
  const definitions = declared.map(([key, options]) => [
    key,
    { required: options.type === 'positional' && options.default === undefined, ...options },
  ])
  return {
    meta: { name, description },
    args: { ...(destructive && { force: FORCE }), ...Object.fromEntries(definitions) } as ArgsDef,
    run: ({ args: given }) =>
      project.run(async (app) => {
        if (destructive) await confirmInProduction(envOf(app), `run ${name}`, Boolean(given.force))
        await run(
          Object.fromEntries(
            declared.map(([key, { type }]) => [key, type === 'boolean' ? Boolean(given[key]) : given[key]]),
          ) as never,
        )
      }),
  }
}
