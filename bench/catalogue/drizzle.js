import { relations } from 'drizzle-orm'
import { drivers } from './drivers.js'

const PACKAGES = {
  SQLite: ['better-sqlite3', 'sqlite-core'],
  PostgreSQL: ['node-postgres', 'pg-core'],
  MariaDB: ['mysql2', 'mysql-core'],
}

export async function openDrizzle(engine, url) {
  const [{ drizzle }, core] = await Promise.all(PACKAGES[engine].map((name) => import(`drizzle-orm/${name}`)))
  const table = core.sqliteTable ?? core.pgTable ?? core.mysqlTable
  const integer = core.integer ?? core.int
  const { text } = core

  const artists = table('artists', { id: integer().primaryKey(), name: text() })
  const albums = table('albums', { id: integer().primaryKey(), title: text(), artistId: integer('artist_id') })
  const tracks = table('tracks', {
    id: integer().primaryKey(),
    name: text(),
    albumId: integer('album_id'),
    composer: text(),
    milliseconds: integer(),
    bytes: integer(),
  })
  const plays = table('plays', { listener: text(), device: text(), seconds: integer() })
  const schema = {
    artists,
    albums,
    tracks,
    albumRelations: relations(albums, ({ one, many }) => ({
      artist: one(artists, { fields: [albums.artistId], references: [artists.id] }),
      tracks: many(tracks),
    })),
    trackRelations: relations(tracks, ({ one }) => ({
      album: one(albums, { fields: [tracks.albumId], references: [albums.id] }),
    })),
  }
  return { db: drizzle(await drivers[engine](url), { schema, mode: 'default' }), albums, tracks, plays }
}
