import { BUILT_IN } from '../built-in.js'
import { misuse } from '../dispatch.js'
import type { NewFile } from '../files.js'
import { Name } from '../names.js'

/** The name without the word that its kind adds: `PostsController` and `posts` are one. */
function bare(name: Name, kind: string): Name {
  return new Name(name.words.replace(new RegExp(` ${kind}$`), ''))
}

/** The parts that are one small file each. */
export const PARTS: Readonly<Record<string, { readonly description: string; file(name: Name): NewFile }>> = {
  controller: {
    description: 'A controller, for route.resource()',
    file(given) {
      const { kebab, pascal, words } = bare(given, 'controller')
      const text = `import type { ContextOf } from 'corvel'

/** Serve it with route.resource('/${kebab}', ${pascal}Controller). */
export class ${pascal}Controller {
  index() {
    return { message: 'The list of ${words}.' }
  }

  show({ params }: ContextOf<'/${kebab}/:id'>) {
    return { id: params.id }
  }
}
`
      return { path: `src/controllers/${kebab}-controller.ts`, text }
    },
  },

  middleware: {
    description: 'Middleware, for a route, a group or the app',
    file(given) {
      const { kebab, camel } = bare(given, 'middleware')
      const text = `import type { Middleware } from 'corvel'

/** Add it with .use(${camel}Middleware), or to a group's \`use\`. */
export const ${camel}Middleware: Middleware = async (_context, next) => {
  const reply = await next()
  return reply
}
`
      return { path: `src/middleware/${kebab}.ts`, text }
    },
  },

  provider: {
    description: 'A provider, which binds services and starts them',
    file(given) {
      const { kebab, camel } = bare(given, 'provider')
      const text = `import type { Provider } from 'corvel'

export const ${camel}Provider: Provider = {
  register(container) {
    // container.singleton(SomeService)
  },

  async boot(container) {
    // Every service is bound by now.
  },
}
`
      return { path: `src/providers/${kebab}.ts`, text, isListed: true }
    },
  },

  job: {
    description: 'A job for the queue',
    file(given) {
      const { kebab, camel } = bare(given, 'job')
      const text = `import { job } from 'corvel'

/** Run it with Queue.dispatch(${camel}Job, { id }). It must bear running twice. */
export const ${camel}Job = job('${kebab}', async ({ id }: { id: number }) => {
  console.log('${kebab}', id)
})
`
      return { path: `src/jobs/${kebab}.ts`, text, isListed: true }
    },
  },

  command: {
    description: 'A command of your own, for corvel <name>',
    file(given) {
      const { kebab, camel } = bare(given, 'command')
      if (Object.hasOwn(BUILT_IN, kebab)) throw misuse(`Corvel has a command called "${kebab}". Choose another name.`)
      const text = `import { command } from 'corvel'

export const ${camel}Command = command(
  '${kebab}',
  { description: 'Say what it does', args: { name: { type: 'positional', default: 'world' } } },
  async ({ name }) => {
    console.log(\`Hello, \${name}.\`)
  },
)
`
      return { path: `src/commands/${kebab}.ts`, text, isListed: true }
    },
  },

  trait: {
    description: 'A trait, for withTraits()',
    file({ kebab, pascal }) {
      const text = `import { trait } from 'corvel/traits'

/** Apply it with: class Thing extends withTraits(Parent, [${pascal}]) {} */
export const ${pascal} = trait(
  '${pascal}',
  (Base) =>
    class extends Base {
      is${pascal}() {
        return true
      }
    },
)
`
      return { path: `src/traits/${kebab}.ts`, text }
    },
  },
}
