import { serve } from './serve.js'

await serve({
  define(router, { albumPage }) {
    router.get('/albums', async ({ request }) => {
      const albums = await albumPage(request)
      return { data: albums.all(), total: albums.total }
    })
  },
})
