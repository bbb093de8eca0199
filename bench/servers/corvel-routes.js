import { createApp, route } from '../../dist/entries/corvel.js'

const routes = Array.from({ length: Number(process.argv[2]) }, (_, kind) =>
  route.get(`/things-${kind}/:id`, ({ params }) => ({ kind, id: params.id })),
)

console.log((await createApp({ key: process.env.APP_KEY, routes }).listen({ port: 0 })).url)
