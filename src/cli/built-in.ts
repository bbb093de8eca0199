type Commands = Record<string, () => Promise<unknown>>

/** These need no app. Each command is loaded only when it is run. */
export const ANYWHERE: Commands = {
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

export const BUILT_IN: Commands = { ...ANYWHERE, ...IN_AN_APP }
