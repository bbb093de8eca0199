import { count, eq, sql } from 'drizzle-orm'
import Fastify from 'fastify'
import { openDrizzle } from '../catalogue/drizzle.js'
import { PAGE } from '../catalogue/sizes.js'

const { db, albums, tracks } = await openDrizzle(...process.argv.slice(2))
const app = Fastify()

app.get('/tracks/:id', async ({ params }) => db.query.tracks.findFirst({ where: eq(tracks.id, Number(params.id)) }))

const offsetOf = ({ query }) => (Number(query.page) - 1) * PAGE
const pageAt = (offset) =>
  db.query.albums.findMany({
    with: { artist: true, tracks: { orderBy: tracks.id } },
    orderBy: albums.id,
    limit: PAGE,
    offset,
  })

if (process.argv[4] === 'prepared') {
  const page = pageAt(sql.placeholder('offset')).prepare('page')
  const counting = db.select({ total: count() }).from(albums).prepare('count')
  app.get('/albums', async (request) => ({
    data: await page.execute({ offset: offsetOf(request) }),
    total: (await counting.execute())[0].total,
  }))
} else {
  app.get('/albums', async (request) => ({ data: await pageAt(offsetOf(request)), total: await db.$count(albums) }))
}

console.log(await app.listen({ port: 0, host: '127.0.0.1' }))
