import 'reflect-metadata'
import { Ignitor } from '@adonisjs/core'
import { Secret } from '@adonisjs/core/helpers'
import { defineConfig as defineHttp } from '@adonisjs/core/http'
import { defineConfig as defineDatabase } from '@adonisjs/lucid'
import { POOL } from '../../catalogue/drivers.js'

const [engine, url] = process.argv.slice(2)

const connection =
  engine === 'SQLite'
    ? { client: 'better-sqlite3', connection: { filename: url }, useNullAsDefault: true }
    : { client: 'pg', connection: url, pool: { min: 0, max: POOL } }

/** Starts an app as its starter kits do, with the configuration given here in place of their files. */
export async function serve({ providers = [], config = {}, define }) {
  Object.assign(process.env, { HOST: '127.0.0.1', PORT: '0' })
  const root = new URL('./', import.meta.url)
  const ignitor = new Ignitor(root, { importer: (name) => import(name) }).tap((app) => {
    const names = ['@adonisjs/core/providers/app_provider', '@adonisjs/lucid/database_provider', ...providers]
    app.rcContents({ providers: names.map((name) => () => import(name)), directories: { views: '.' } })
    app.useConfig({
      app: { appKey: new Secret(process.env.APP_KEY), http: defineHttp({ useAsyncLocalStorage: false }) },
      logger: { default: 'app', loggers: { app: { enabled: true, level: 'error' } } },
      database: defineDatabase({ connection: 'main', connections: { main: connection } }),
      ...config,
    })
    app.booted(async () => define(await app.container.make('router'), await import('./models.js')))
  })
  await ignitor.httpServer().start()
  const server = await ignitor.getApp().container.make('server')
  console.log(`http://127.0.0.1:${server.getNodeServer().address().port}`)
}
