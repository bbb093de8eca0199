// Each gives some of `find(id)`, `list(after)` and `insert(rows)`. It imports only what it uses.
import { drivers } from '../catalogue/drivers.js'
import { LIST } from '../catalogue/sizes.js'

const COLUMNS = ['id', 'name', 'album_id as albumId', 'composer', 'milliseconds', 'bytes']
// One statement cannot bind all the rows on SQLite.
const BATCH = 2000

export const contenders = {
  async Corvel(_engine, url) {
    const { createApp } = await import('../../dist/entries/corvel.js')
    const { Play, Track } = await import('../catalogue/corvel.js')
    const app = createApp({ database: url })
    return {
      around: (work) => app.run(work),
      find: (id) => Track.find(id),
      list: (after) => Track.where('id', '>', after).orderBy('id').limit(LIST).get(),
      insert: (rows) => Play.createMany(rows),
    }
  },

  async raw(engine, url) {
    if (engine !== 'SQLite') return {}
    const database = await drivers.SQLite(url)
    const find = database.prepare(`select ${COLUMNS} from tracks where id = ?`)
    const list = database.prepare(`select ${COLUMNS} from tracks where id > ? order by id limit ${LIST}`)
    return { find: (id) => find.get(id), list: (after) => list.all(after) }
  },

  async Kysely(engine, url) {
    const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } = await import('kysely')
    const pool = await drivers[engine](url)
    const Dialect = { SQLite: SqliteDialect, PostgreSQL: PostgresDialect, MariaDB: MysqlDialect }[engine]
    const db = new Kysely({ dialect: new Dialect(engine === 'SQLite' ? { database: pool } : { pool }) })
    return {
      find: (id) => db.selectFrom('tracks').select(COLUMNS).where('id', '=', id).executeTakeFirst(),
      list: (after) =>
        db.selectFrom('tracks').select(COLUMNS).where('id', '>', after).orderBy('id').limit(LIST).execute(),
    }
  },

  async Drizzle(engine, url) {
    const { eq, gt } = await import('drizzle-orm')
    const { db, plays, tracks } = await (await import('../catalogue/drizzle.js')).openDrizzle(engine, url)
    const batchesOf = (rows) =>
      Array.from({ length: Math.ceil(rows.length / BATCH) }, (_, at) => rows.slice(at * BATCH, (at + 1) * BATCH))
    const insertInSqlite = (rows) =>
      db.transaction((tx) => {
        for (const batch of batchesOf(rows)) tx.insert(plays).values(batch).run()
      })
    const insert = (rows) =>
      db.transaction(async (tx) => {
        for (const batch of batchesOf(rows)) await tx.insert(plays).values(batch)
      })
    return {
      find: async (id) => (await db.select().from(tracks).where(eq(tracks.id, id)))[0],
      list: (after) => db.select().from(tracks).where(gt(tracks.id, after)).orderBy(tracks.id).limit(LIST),
      insert: engine === 'SQLite' ? insertInSqlite : insert,
    }
  },

  async 'Drizzle prepared'(engine, url) {
    const { eq, gt, sql } = await import('drizzle-orm')
    const { db, tracks } = await (await import('../catalogue/drizzle.js')).openDrizzle(engine, url)
    const id = sql.placeholder('id')
    const find = db.select().from(tracks).where(eq(tracks.id, id)).prepare('find')
    const list = db.select().from(tracks).where(gt(tracks.id, id)).orderBy(tracks.id).limit(LIST).prepare('list')
    if (engine === 'SQLite') return { find: (id) => find.get({ id }), list: (id) => list.all({ id }) }
    return { find: async (id) => (await find.execute({ id }))[0], list: (id) => list.execute({ id }) }
  },
}
