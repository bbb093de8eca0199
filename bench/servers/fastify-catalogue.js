import { eq } from 'drizzle-orm'
import Fastify from 'fastify'
import { openDrizzle } from '../catalogue/drizzle.js'
import { PAGE } from '../catalogue/sizes.js'

const { db, albums, tracks } = await openDrizzle(...process.argv.slice(2))
const app = Fastify()

app.get('/tracks/:id', async ({ params }) => db.query.tracks.findFirst({ where: eq(tracks.id, Number(params.id)) }))

app.get('/albums', async ({ query }) => ({
  data: await db.query.albums.findMany({
    with: { artist: true, tracks: { orderBy: tracks.id } },
    orderBy: albums.id,
    limit: PAGE,
    offset: (Number(query.page) - 1) * PAGE,
  }),
  total: await db.$count(albums),
}))

console.log(await app.listen({ port: 0, host: '127.0.0.1' }))
