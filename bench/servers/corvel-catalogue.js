import { createApp, route } from '../../dist/entries/corvel.js'
import { Album, Track } from '../catalogue/corvel.js'
import { PAGE } from '../catalogue/sizes.js'

const routes = [
  route.get('/tracks/:id', ({ params }) => Track.findOrFail(params.id)),
  route.get('/albums', async () => {
    const { data, meta } = await Album.with('artist')
      .with('tracks', (query) => query.orderBy('id'))
      .orderBy('id')
      .paginate({ perPage: PAGE })
    return { data, total: meta.total }
  }),
]

const app = createApp({ key: process.env.APP_KEY, database: process.argv[3], routes })
console.log((await app.listen({ port: 0 })).url)
