import { connect, sql } from '../../dist/entries/database.js'
import { snakeCase } from '../../dist/support/index.js'
import { tables } from './corvel.js'
import { TRACKS } from './sizes.js'

const rows = (length, make) => Array.from({ length }, (_, index) => ({ id: index + 1, ...make(index) }))

/** Makes a generated catalogue: ten tracks to an album, and two albums to an artist. */
export async function fillCatalogue(url, tracks = TRACKS) {
  const db = connect(url)
  for (const [name, columns] of Object.entries(tables))
    await db.schema.create(
      name,
      Object.fromEntries(Object.entries(columns).map(([key, column]) => [snakeCase(key), column])),
    )
  await db.table('users').insert({ id: 1, email: 'listener@example.com', password: 'not a hash' })
  await db.table('artists').insert(rows(tracks / 20, (index) => ({ name: `Artist ${index}` })))
  await db
    .table('albums')
    .insert(rows(tracks / 10, (index) => ({ title: `Album ${index}`, artist_id: Math.floor(index / 2) + 1 })))
  await db.table('tracks').insert(
    rows(tracks, (index) => ({
      name: `Track ${index}`,
      album_id: Math.floor(index / 10) + 1,
      composer: index % 4 === 0 ? null : `Composer ${index % 97}`,
      milliseconds: 120_000 + index * 37,
      bytes: 4_000_000 + index * 911,
    })),
  )
  // Until it has statistics, PostgreSQL plans as if the tables were nearly empty, and it gathers them in mid-run.
  if (db.driver === 'postgres') await db.execute(sql`analyze`)
  await db.close()
}
