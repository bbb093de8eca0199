import { createApp, route } from '../../dist/entries/corvel.js'

const routes = Array.from({ length: 200 }, (_, kind) =>
  route.get(`/things-${kind}/:id`, ({ params }) => ({ kind, id: params.id })),
)

console.log((await createApp({ key: process.env.APP_KEY, routes }).listen({ port: 0 })).url)
