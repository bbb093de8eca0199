import { setTimeout as sleep } from 'node:timers/promises'
import { type Container, facade } from '../../container/index.js'
import { column, Database, type Migrations, OwnTables } from '../../database/index.js'
import { CorvelError, detached, digestOf, Logger, messageOf } from '../../support/index.js'
import { CacheRepository } from '../cache/index.js'
import type { Task } from './task.js'

const TABLE = 'corvel_schedule'
const GRACE_MS = 10_000
// The clock is read again this often, since a machine may sleep or have its time set.
const MAX_NAP_MS = 60_000

const TABLES: Migrations = {
  'schedule-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        digest: column.string(64).primary(),
        name: column.text(),
        last_due_at: column.instant(),
      }),
  },
}

/** Runs tasks when they are due. */
export class Scheduler {
  readonly #container: Container
  readonly #tasks = new Map<string, Task>()
  #tables: OwnTables | undefined

  /** @private The app makes it. */
  constructor(container: Container) {
    this.#container = container
  }

  /** Do it while the app boots. */
  add(task: Task): this {
    if (this.#tasks.has(task.name)) throw new CorvelError('E_INVALID_TASK', `There are two tasks named "${task.name}".`)
    this.#tasks.set(task.name, task)
    return this
  }

  /** Runs a task now, whether or not it is due. */
  async run(name: string): Promise<void> {
    const task = this.#tasks.get(name)
    if (!task) throw new CorvelError('E_INVALID_TASK', `There is no task named "${name}".`)
    await this.#container.run(task.run)
  }

  /** Starts the clock, and gives the function that stops it. An app does this when it listens, or in `app.work()`. @internal */
  async start(): Promise<() => Promise<void>> {
    const stopping = new AbortController()
    const loops = Array.from(this.#tasks.values(), (task) => detached(() => this.#keep(task, stopping.signal)))
    return async () => {
      stopping.abort()
      await Promise.race([Promise.all(loops), sleep(GRACE_MS, undefined, { ref: false })])
    }
  }

  async #keep(task: Task, signal: AbortSignal): Promise<void> {
    for (let due = task.next(new Date()); due; due = task.next(new Date())) {
      while (!signal.aborted && Date.now() < due.getTime())
        await sleep(Math.min(due.getTime() - Date.now(), MAX_NAP_MS), undefined, { signal }).catch(() => {})
      if (signal.aborted) return
      try {
        if (await this.#claim(task, due)) await this.run(task.name)
      } catch (error) {
        this.#container.make(Logger).error(messageOf(error), { task: task.name, err: error })
      }
    }
  }

  /** Every process comes to the same moment, and one of them gets it. */
  async #claim({ name }: Task, due: Date): Promise<boolean> {
    if (!this.#container.has(Database))
      return this.#container
        .make(CacheRepository)
        .add(`corvel.task ${name} ${due.getTime()}`, true, { ttlSeconds: 3600 })
    this.#tables ??= new OwnTables(this.#container.make(Database), TABLES)
    const rows = (await this.#tables.ready())(TABLE)
    const digest = digestOf(name)
    if ((await rows.where({ digest }).where('last_due_at', '<', due).update({ last_due_at: due })) === 1) return true
    return (await rows.insertOrIgnore({ digest, name, last_due_at: due })) === 1
  }
}

/** The current app's schedule. */
export const Schedule: Scheduler = facade(Scheduler)
