import Fastify from 'fastify'

const app = Fastify()
const response = { 200: { type: 'object', properties: { kind: { type: 'integer' }, id: { type: 'string' } } } }
for (let kind = 0; kind < 200; kind++)
  app.get(`/things-${kind}/:id`, { schema: { response } }, ({ params }) => ({ kind, id: params.id }))

console.log(await app.listen({ port: 0, host: '127.0.0.1' }))
