import { ring } from './ring.js'

const model = ({ own, parent, child }) => `
export class Thing${own} extends model('things${own}', {
  id: column.id(),
  parentId: column.integer().references('things${parent}'),
  name: column.string(),
  notes${own}: column.text().nullable(),
  rank: column.integer().default(0),
  isOpen: column.boolean().default(true),
  status: column.enum(['draft', 'live']),
}) {
  relations() {
    return { parent: belongsTo(Thing${parent}, 'parentId'), children: hasMany(Thing${child}, 'parentId') }
  }
}`

const routes = ({ own }) => `
import { route } from 'corvel'
import { Thing${own} as Thing } from '../models.js'

export const routes${own} = route.group({ prefix: '/things${own}' }, [
  route.get('/', () => Thing.with('parent').where('status', 'live').orderBy('rank').limit(20).get()),
  route.get('/:id', ({ params }) => Thing.with('children').findOrFail(params.id)),
  route.post('/', { body: Thing.createSchema }, ({ body }) => Thing.create(body)),
  route.patch('/:id', { body: Thing.updateSchema }, async ({ params, body }) =>
    (await Thing.findOrFail(params.id)).update(body)),
  route.delete('/:id', async ({ params }) => ({ deleted: await Thing.where('id', Number(params.id)).delete() })),
])`

const calls = ({ own, child }) => `
export const notes${own}: string | null | undefined =
  (await api.get('/things${own}/:id', { params: { id: 1 } })).children[0]?.notes${child}
// @ts-expect-error
await api.post('/things${own}', { body: { parentId: 1, name: 'a', status: 'gone' } })`

export function corvelProject(count) {
  const all = ring(count)
  return {
    'models.ts': `import { belongsTo, column, hasMany, model } from 'corvel/orm'${all.map(model).join('')}`,
    ...Object.fromEntries(all.map((each) => [`routes/${each.own}.ts`, routes(each)])),
    'app.ts': `import { createApp } from 'corvel'
      ${all.map(({ own }) => `import { routes${own} } from './routes/${own}.js'`).join('\n')}
      export const routes = [${all.map(({ own }) => `routes${own}`)}]
      export default createApp({ routes })`,
    'client.ts': `import { client } from 'corvel/client'
      import type { routes } from './app.js'
      const api = client<typeof routes>('/')${all.map(calls).join('')}`,
  }
}
