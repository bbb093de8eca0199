import { route } from '../../dist/entries/corvel.js'
import { albumPage, Track } from './corvel.js'

export const routes = [
  route.get('/tracks/:id', ({ params }) => Track.findOrFail(params.id)),
  route.get('/albums', async () => {
    const { data, meta } = await albumPage()
    return { data, total: meta.total }
  }),
]
