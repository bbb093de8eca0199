import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { App, loadEnvFile } from '../app/index.js'
import { Container } from '../container/index.js'
import { connect, Database, type DatabaseConfig, loadMigrations, type Migrations } from '../database/index.js'
import { ErrorRegistry } from '../http/index.js'
import { CorvelError } from '../support/index.js'
import { filesIn } from './files.js'
import { report } from './terminal.js'

const EXTENSIONS = ['.ts', '.tsx', '.js']

/** The app in the current folder: `src/app.ts`, or what `corvel build` has made of it. */
export class Project {
  readonly folder: 'src' | 'dist'

  private constructor(folder: 'src' | 'dist') {
    this.folder = folder
  }

  static isHere(): boolean {
    return fileOf('src/app') !== undefined || fileOf('dist/app') !== undefined
  }

  /** Production runs the build where there is one, and so needs no TypeScript. */
  static async open(wanted?: 'src' | 'dist'): Promise<Project> {
    assertInApp()
    loadEnvFile()
    const isBuilt = fileOf('dist/app') !== undefined
    const folder = wanted ?? (isBuilt && (process.env.NODE_ENV === 'production' || !fileOf('src/app')) ? 'dist' : 'src')
    if (folder === 'dist' && !isBuilt)
      throw new CorvelError('E_NO_APP', 'There is no dist/app.js. Run corvel build first.')
    if (folder === 'src') (await import('tsx/esm/api')).register()
    process.setSourceMapsEnabled(true)
    return new Project(folder)
  }

  has(path: string): boolean {
    return fileOf(`${this.folder}/${path}`) !== undefined
  }

  /** One of the app's modules, by its path without an extension. */
  async module(path: string): Promise<Record<string, unknown>> {
    const file = fileOf(`${this.folder}/${path}`)
    if (file) return import(pathToFileURL(file).href)
    throw new CorvelError(
      'E_NO_APP',
      `This needs ${this.folder}/${path}.${this.folder === 'src' ? 'ts' : 'js'}, which is not there.`,
    )
  }

  async app(): Promise<App> {
    const { default: app } = await this.module('app')
    if (app instanceof App) return app
    throw new CorvelError('E_NO_APP', 'src/app.ts must end in: export default createApp({ … })')
  }

  async migrations(): Promise<Migrations> {
    const folder = `${this.folder}/migrations`
    const migrations = existsSync(folder) ? await loadMigrations(folder) : {}
    const unbuilt = filesIn('src/migrations').find((file) => /^\d.*\.ts$/.test(file) && !migrations[file.slice(0, -3)])
    if (unbuilt && this.folder === 'dist') console.error(`corvel: ${unbuilt} is not in dist. Run: npx corvel build`)
    return migrations
  }

  /** Runs a callback in the app's scope, and then closes the app. What it throws is shown by the app's own registry. */
  async run(work: (app: App) => unknown): Promise<void> {
    const app = await this.app()
    try {
      await app.run(() => work(app))
    } catch (error) {
      report(error, app.container.has(ErrorRegistry) ? app.container.make(ErrorRegistry) : new ErrorRegistry())
    } finally {
      await app.close()
    }
  }

  /** Opens the database without booting the app, whose providers may need tables that are yet to be made. */
  async withDatabase<Outcome>(work: (db: Database) => Promise<Outcome>): Promise<Outcome> {
    const { database } = (await this.app()).config
    if (database === undefined) throw new CorvelError('E_NO_DATABASE', 'The app has no database. Give createApp() one.')
    const db = database instanceof Database ? database : connect(database as DatabaseConfig)
    try {
      return await new Container().instance(Database, db).run(() => work(db))
    } finally {
      await db.close()
    }
  }
}

export function assertInApp(): void {
  if (!Project.isHere())
    throw new CorvelError(
      'E_NO_APP',
      "There is no src/app.ts here. Run this in an app's folder, or make one with corvel new.",
    )
}

export function envOf({ config }: App): string | undefined {
  return config.env ?? process.env.NODE_ENV
}

function fileOf(path: string): string | undefined {
  return EXTENSIONS.map((extension) => resolve(path + extension)).find(existsSync)
}
