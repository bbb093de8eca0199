import { column, type Database, type Migrations, OwnTables, sql } from '../../database/index.js'

/** One visitor's visits to one subject, in one minute. */
export interface Tally {
  /** A digest. */
  readonly subject: string
  readonly visitor: string
  readonly at: Date
  readonly day: string
  visits: number
}

export interface HitCount {
  readonly visits: number
  readonly visitors: number
}

export interface DailyHits extends HitCount {
  /** In UTC, as `2026-03-01`. */
  readonly day: string
}

const [RECENT, DAYS, VISITORS] = ['corvel_hits', 'corvel_hit_days', 'corvel_hit_visitors']
const subject = column.string(32)
const visitor = column.string(16)

const TABLES: Migrations = {
  'hits-1-recent': {
    up: (db) =>
      db.schema.create(
        RECENT,
        { subject, visitor, at: column.instant(), day: column.date().index(), visits: column.integer() },
        (table) => table.index(['subject', 'at']),
      ),
  },
  'hits-2-days': {
    up: (db) =>
      db.schema.create(DAYS, {
        subject: subject.primary(),
        day: column.date().primary(),
        visits: column.integer(),
        visitors: column.integer(),
      }),
  },
  'hits-3-visitors': {
    up: (db) => db.schema.create(VISITORS, { subject: subject.primary(), visitor: visitor.primary() }),
  },
}

const TOTALS = [sql`sum(visits)`.as('visits'), sql`count(distinct visitor)`.as('visitors')] as const

/** The tables of hits: recent ones by the minute, and older ones rolled up into a row for each day and one for each visitor. */
export class Tallies {
  readonly #tables: OwnTables

  constructor(db: Database) {
    this.#tables = new OwnTables(db, TABLES)
  }

  async add(tallies: readonly Tally[]): Promise<void> {
    await (await this.#tables.ready())(RECENT).insert(tallies.map((tally) => ({ ...tally })))
  }

  async since(subject: string, moment: Date): Promise<HitCount> {
    const table = await this.#tables.ready()
    return countOf(
      await table(RECENT)
        .where({ subject })
        .where('at', '>=', moment)
        .select(...TOTALS)
        .first(),
    )
  }

  async total(subject: string): Promise<HitCount> {
    const table = await this.#tables.ready()
    const both = (other: string, name: string): ReturnType<typeof table> =>
      table(RECENT).where({ subject }).select(name).unionAll(table(other).where({ subject }).select(name))
    return countOf({
      visits: await both(DAYS, 'visits').sum('visits'),
      visitors: await both(VISITORS, 'visitor').distinct().count(),
    })
  }

  /** The days since `first` that have any. */
  async days(subject: string, first: string): Promise<DailyHits[]> {
    const table = await this.#tables.ready()
    const recent = await table(RECENT)
      .where({ subject })
      .where('day', '>=', first)
      .select('day', ...TOTALS)
      .groupBy('day')
      .get()
    const older = await table(DAYS).where({ subject }).where('day', '>=', first).get()
    return [...recent, ...older].map((row) => ({ day: String(row.day), ...countOf(row) }))
  }

  /** Each day goes in one transaction. Two processes at once write the same rows, and the second's are ignored. */
  async rollUp(before: string): Promise<void> {
    const table = await this.#tables.ready()
    for (const day of await table(RECENT).where('day', '<', before).distinct().pluck('day')) {
      const rows = table(RECENT).where({ day })
      const move = async (): Promise<void> => {
        const totals = await rows
          .select('subject', ...TOTALS)
          .groupBy('subject')
          .get()
        await table(DAYS).insertOrIgnore(totals.map((row) => ({ subject: row.subject, day, ...countOf(row) })))
        await table(VISITORS).insertOrIgnore(await rows.select('subject', 'visitor').distinct().get())
        await rows.delete()
      }
      await this.#tables.db.transaction(move, { retries: 3 })
    }
  }
}

function countOf(row: { visits?: unknown; visitors?: unknown } | null): HitCount {
  return { visits: Number(row?.visits ?? 0), visitors: Number(row?.visitors ?? 0) }
}
