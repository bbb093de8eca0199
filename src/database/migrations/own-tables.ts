import { detached, newerFormat } from '../../support/index.js'
import { type Database, executorOf } from '../database.js'
import type { Transaction } from '../execution/transaction.js'
import type { Query } from '../query/query.js'
import type { Migrations } from './migration.js'
import { Migrator } from './migrator.js'

/** Brings one service's tables up to date. They are recorded apart from the app's migrations, so no rollback drops them. */
export async function migrateOwnTables(db: Database, migrations: Migrations): Promise<void> {
  if (await isDue(db, migrations)) await migratorOf(db, migrations).up()
}

function migratorOf(db: Database, migrations: Migrations): Migrator {
  return new Migrator(db, migrations, { table: 'corvel_versions' })
}

/** A step is named `<service>-<number>`. One of this service's that has run, and is unknown here, is a later version's. */
async function isDue(db: Database, migrations: Migrations): Promise<boolean> {
  const steps = await migratorOf(db, migrations).status()
  const serviceOf = (name: string): string | undefined => /^(.+?)-\d+(-|$)/.exec(name)?.[1]
  const own = Object.keys(migrations).flatMap((name) => serviceOf(name) ?? [])
  const unknown = steps.filter(({ name }) => !Object.hasOwn(migrations, name))
  const later = unknown.find(({ name }) => own.includes(serviceOf(name) ?? ''))
  if (later) throw newerFormat(`The data of "${later.name}"`)
  return steps.some((step) => !unknown.includes(step) && step.state !== 'applied')
}

/** A service's tables, made when it first uses them. */
export class OwnTables {
  readonly db: Database
  readonly #migrations: Migrations
  #madeIn: Transaction | 'none' | undefined
  #making: Promise<void> | undefined

  constructor(db: Database, migrations: Migrations) {
    this.db = db
    this.#migrations = migrations
  }

  /** Gives the function that starts a query on one of them: on the primary, and past the app's listeners. */
  async ready(): Promise<(name: string) => Query> {
    const madeIn = this.#madeIn
    const isThere =
      madeIn === 'none' || madeIn?.isDurable || (madeIn && !madeIn.isUndone && this.db[executorOf].transaction)
    if (!isThere) await this.#make()
    return (name) => this.db.table(name).withoutListeners().fromPrimary()
  }

  async #make(): Promise<void> {
    const executor = this.db[executorOf]
    const migrate = (): Promise<void> => migrateOwnTables(this.db, this.#migrations)
    if (executor.resources.engine.driver.singleConnection) {
      // The caller may hold the only connection, so the tables are made in its transaction, and go if that is undone.
      await executor.transact(migrate)
      this.#madeIn = executor.transaction ?? 'none'
      return
    }
    // Transactions may hold every connection, so one looks with its own before it asks for a second.
    if (!executor.transaction || (await isDue(this.db, this.#migrations))) {
      this.#making ??= detached(migrate).finally(() => {
        this.#making = undefined
      })
      await this.#making
    }
    this.#madeIn = 'none'
  }
}
