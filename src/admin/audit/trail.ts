import { column, type Database, type Migrations, OwnTables, sql } from '../../database/index.js'
import { digestOf, toJson, truncate } from '../../support/index.js'
import { batchesOf } from '../records/matching.js'

const TABLE = 'corvel_audit'

const TABLES: Migrations = {
  'audit-1': {
    up: (db) =>
      db.schema.create(TABLE, {
        id: column.bigId(),
        at: column.instant().index(),
        actor: column.string(),
        action: column.string(16),
        resource: column.string(),
        record: column.text(),
        // A key may be longer than an index can hold, and MySQL would ignore its case.
        digest: column.string(64).index(),
        note: column.text().nullable(),
        // Text, since PostgreSQL's JSON cannot hold every string that another engine can.
        changes: column.text(),
      }),
  },
}

/** A secret's change has neither `from` nor `to`. */
export interface Change {
  readonly column: string
  readonly from?: unknown
  readonly to?: unknown
}

export interface Entry {
  readonly at: Date
  readonly actor: string
  /** A `move` is under the key that a record had until then. */
  readonly action: 'create' | 'update' | 'move' | 'delete' | 'trash' | 'restore' | 'link' | 'unlink' | 'run'
  /** A table's name, or the URL of a page such as the options. */
  readonly resource: string
  /** Its key, as a URL has it. */
  readonly record: string
  /** A custom action's label, or what else the change was part of. */
  readonly note: string | null
  readonly changes: readonly Change[]
}

export type Recorder = (entry: Entry) => void

export interface StoredEntry extends Entry {
  readonly id: number
}

/** Who changed what, from what to what. Its table is made by the first change. */
export class AuditTrail {
  readonly #db: Database
  readonly #tables: OwnTables
  #isThere = false

  constructor(db: Database) {
    this.#db = db
    this.#tables = new OwnTables(db, TABLES)
  }

  /**
   * Runs a change to `db` in a transaction, and writes its entries before that commits: no change is without them.
   * A trail in another database cannot be part of the transaction, so its entries are taken back if the commit fails.
   */
  async recording<Outcome>(db: Database = this.#db, work: (record: Recorder) => Promise<Outcome>): Promise<Outcome> {
    const table = await this.#tables.ready()
    const written: unknown[] = []
    try {
      return await db.transaction(async () => {
        // An import has an entry for each row, so they wait in their smallest form, and are sent in batches.
        const rows: Record<string, unknown>[] = []
        const outcome = await work((entry) => void rows.push(toRow(entry)))
        for (const batch of batchesOf(rows)) written.push(...(await table(TABLE).insert(batch)))
        return outcome
      })
    } catch (error) {
      const isCommitted = Object(error).code === 'E_AFTER_COMMIT'
      if (db !== this.#db && written.length > 0 && !isCommitted) await table(TABLE).whereIn('id', written).delete()
      throw error
    }
  }

  /** The entries of some resources, or of one record, the latest first. */
  async entries(
    resources: readonly string[],
    { record, before, limit }: { record?: string | undefined; before: number | undefined; limit: number },
  ): Promise<StoredEntry[]> {
    if (!(await this.#exists())) return []
    const rows = await (await this.#tables.ready())(TABLE)
      .whereIn('resource', resources)
      .when(record !== undefined, (query) => query.where('digest', digestOfRecord(resources[0], record)))
      .when(before, (query) => query.where('id', '<', before))
      .orderBy('id', 'desc')
      .limit(limit)
      .get()
    return rows.map(
      ({ digest, changes, ...entry }) => ({ ...entry, changes: JSON.parse(String(changes)) }) as StoredEntry,
    )
  }

  /** A key can be used again. For each, this is the first entry that can be about the record which has it now. */
  async beginnings(resource: string, records: readonly string[]): Promise<Map<string, number>> {
    const marks = await (await this.#tables.ready())(TABLE)
      .whereIn(
        'digest',
        records.map((record) => digestOfRecord(resource, record)),
      )
      .whereIn('action', ['create', 'move', 'delete'])
      .orderBy('id')
      .select('id', 'record', 'action')
      .get()
    return new Map(marks.map(({ id, record, action }) => [String(record), Number(id) + (action === 'create' ? 0 : 1)]))
  }

  /** How many changes to some resources were made between each moment and the next. */
  async countsBetween(moments: readonly Date[], resources: readonly string[]): Promise<number[]> {
    const starts = moments.slice(0, -1)
    if (!(await this.#exists())) return starts.map(() => 0)
    const counts = starts.map((start, index) =>
      sql`count(case when at >= ${start} and at < ${moments[index + 1]} then 1 end)`.as(`count${index}`),
    )
    const recent = (await this.#tables.ready())(TABLE).where('at', '>=', starts[0]).whereIn('resource', resources)
    return Object.values((await recent.select(...counts).first()) ?? {}).map(Number)
  }

  /** @throws `E_NEWER_FORMAT` if a later version has changed the table. */
  async assertReadable(): Promise<void> {
    if (await this.#exists()) await this.#tables.ready()
  }

  /** Reading must not make the table: the database may be read-only. */
  async #exists(): Promise<boolean> {
    this.#isThere ||= await this.#db.schema.has(TABLE)
    return this.#isThere
  }
}

function toRow({ actor, changes, ...entry }: Entry): Record<string, unknown> {
  return {
    ...entry,
    actor: truncate(actor, 255),
    digest: digestOfRecord(entry.resource, entry.record),
    changes: toJson(changes),
  }
}

function digestOfRecord(resource: string | undefined, record: string | undefined): string {
  return digestOf(toJson([resource, record]))
}
