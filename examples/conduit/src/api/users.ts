import { HttpError, json, Request, route, ValidationError } from 'corvel'
import { z } from 'zod'
import { NewUser, register } from '../accounts.js'
import { auth } from '../auth.js'
import { User } from '../models/index.js'
import { byUsername, imageOf, profileOf } from '../reading.js'

const Login = z.object({ email: z.string(), password: z.string() })
const Changes = User.updateSchema
  .pick({ email: true, password: true, username: true, bio: true, image: true })
  .refine((changes) => Object.keys(changes).length > 0, 'Send at least one field.')

const bind = { user: byUsername }

export const userRoutes = [
  route.post('/users', { body: z.object({ user: NewUser }) }, async ({ body }) =>
    json(await account(await register(body.user)), 201),
  ),

  route.post('/users/login', { body: z.object({ user: Login }) }, async ({ body }) => {
    const user = await auth.verify(body.user).catch((error) => {
      throw error instanceof ValidationError ? new HttpError(401, error.message) : error
    })
    return account(user)
  }),

  route.get('/profiles/:user', { bind }, async ({ params }) => ({ profile: await profileOf(params.user) })),

  route.group({ use: [auth.required()] }, [
    route.get('/user', async () => account(await auth.userOrFail(), sentToken())),

    route.put('/user', { body: z.object({ user: Changes }) }, async ({ body: { user: changes } }) => {
      const user = await auth.userOrFail()
      if (changes.image !== undefined && changes.image !== imageOf(user)) user.avatar = null
      return account(await user.update(changes), sentToken())
    }),

    route.post('/profiles/:user/follow', { bind }, async ({ params: { user } }) => {
      await (await auth.userOrFail()).related('following').attach(user)
      return { profile: await profileOf(user) }
    }),

    route.delete('/profiles/:user/follow', { bind }, async ({ params: { user } }) => {
      await (await auth.userOrFail()).related('following').detach(user)
      return { profile: await profileOf(user) }
    }),
  ]),
]

async function account(user: User, token?: string) {
  const { email, username, bio } = user
  return {
    user: {
      email,
      username,
      bio,
      image: imageOf(user),
      token: token ?? (await auth.tokens.create(user, { name: 'API' })).token,
    },
  }
}

function sentToken(): string | undefined {
  return /^Token (.+)$/i.exec(Request.header('authorization') ?? '')?.[1]
}
