import { AsyncResource } from 'node:async_hooks'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { type REPLServer, start } from 'node:repl'
import { PassThrough } from 'node:stream'
import { defineCommand } from 'citty'
import { DB, sql } from '../../database/index.js'
import { Cache } from '../../services/cache/index.js'
import { Mail } from '../../services/mail/index.js'
import { Options } from '../../services/options/index.js'
import { Queue } from '../../services/queue/index.js'
import { Storage } from '../../services/storage/index.js'
import { Project } from '../project.js'

export const replCommand = defineCommand({
  meta: { name: 'repl', description: "A JavaScript prompt in the app's scope, with its models" },

  async run() {
    const project = await Project.open()
    await project.run(async (app) => {
      const models = project.has('models/index') ? await project.module('models/index') : {}
      const names = { app, DB, sql, Cache, Mail, Options, Queue, Storage, ...models }
      const piped = process.stdin.isTTY ? undefined : new PassThrough()
      if (!piped) console.log(`You have ${Object.keys(names).join(', ')}. Leave with Ctrl-D.`)
      // In the global context, a literal that is typed is a plain object to the models too.
      const server = start({
        prompt: piped ? '' : '> ',
        input: piped ?? process.stdin,
        output: process.stdout,
        useGlobal: true,
        ignoreUndefined: true,
        terminal: !piped,
      })
      for (const [name, value] of Object.entries(names))
        Object.defineProperty(server.context, name, { value, configurable: true, writable: true })
      Object.assign(server, { eval: AsyncResource.bind(server.eval, 'repl', server) })
      const ended = once(server, 'exit')
      if (piped) await Promise.race([feed(server, piped), ended])
      await ended
      if (piped && server.context._error !== undefined) process.exitCode = 1
    })
  },
})

/** Node would run piped lines all at once, and leave before an `await` had ended. The next prompt says that a line is done. */
async function feed(server: REPLServer, input: PassThrough): Promise<void> {
  for await (const line of createInterface({ input: process.stdin })) {
    await new Promise<void>((resolve) => {
      server.displayPrompt = (): void => resolve()
      input.write(`${line}\n`)
    })
  }
  input.end()
}
