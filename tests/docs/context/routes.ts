import { route } from 'corvel'
import { User } from './models.js'

export const routes = [
  route.get('/users/:id', async ({ params }) => ({ user: await User.findOrFail(params.id) })),
  route.post('/users', { body: User.createSchema.pick({ email: true, password: true }) }, ({ body }) =>
    User.create(body),
  ),
]
