import {
  type ContextOf,
  createAuth,
  Form,
  Get,
  htmlOnly,
  Input,
  json,
  layoutData,
  redirect,
  route,
  Select,
  view,
  web,
} from 'corvel'
import { client } from 'corvel/client'
import { column, model } from 'corvel/orm'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const Greeting = ({ name, tip }: { name: string; tip?: string }) => (
  <p>
    {name} {tip}
  </p>
)

route.get('/teams/:team/files/*path', ({ params }) => {
  expectTypeOf(params).toEqualTypeOf<{ team: string; path: string }>()
  // @ts-expect-error no such parameter
  return params.id
})

view(Greeting, { name: 'a', tip: htmlOnly('b') })
view(() => <p />)
// @ts-expect-error a missing prop
view(Greeting, {})
// @ts-expect-error no props at all
view(Greeting)
// @ts-expect-error a prop of the wrong type
view(Greeting, { name: htmlOnly(1) })

class User extends model('users', {
  id: column.id(),
  email: column.string(),
  password: column.password(),
  at: column.instant().nullable(),
}) {}
const UserPage = ({ user, tip }: { user: User; tip: string }) => <p title={tip}>{user.email}</p>

class TagsController {
  index() {
    return json(['a'])
  }

  show({ params }: ContextOf<'/:id'>) {
    return { id: params.id }
  }

  @Get('/tags/:name/count', { query: z.object({ since: z.date() }) })
  count({ params, query }: { params: { name: string }; query: { since: Date } }) {
    return [params.name, query.since]
  }

  // @ts-expect-error the path has no such parameter
  @Get('/tags')
  wrong({ params }: { params: { id: string } }) {
    return params.id
  }
}

const routes = [
  route.get('/health', () => ({ ok: true })),
  route.group({ prefix: '/app', use: [web()] }, [
    route
      .get('/users/:id', { bind: { id: User } }, ({ params }) =>
        view(UserPage, { user: params.id, tip: htmlOnly('a') }),
      )
      .name('users.show'),
    route.post('/users', { body: User.createSchema.pick({ email: true, password: true }) }, async ({ body }) =>
      redirect('/')
        .with('success', 'Welcome')
        .orJson({ user: await User.create(body) }, 201),
    ),
    route.group({}, [route.delete('/users/:id', () => redirect('/').with('success', 'Gone'))]),
    route.get(
      '/pages/:page?',
      { params: z.object({ page: z.number().default(1) }), query: z.object({ q: z.string() }) },
      ({ params }) => params.page,
    ),
    route.resource('/tags', TagsController),
    route.get('/one/:id', [TagsController, 'show']),
  ]),
]
// @ts-expect-error no such method
route.get('/', [TagsController, 'nope'])
// @ts-expect-error the method needs a parameter that the path lacks
route.get('/', [TagsController, 'show'])

const api = client<typeof routes>('')
type UserJson = { id: number; email: string; at: string | null }
expectTypeOf(await api.get('/health')).toEqualTypeOf<{ ok: boolean }>()
expectTypeOf(await api.get('/app/users/:id', { params: { id: 1 } })).toEqualTypeOf<{ user: UserJson }>()
expectTypeOf(await api.post('/app/users', { body: { email: 'a', password: 'b' } })).toEqualTypeOf<{ user: UserJson }>()
expectTypeOf(await api.delete('/app/users/:id', { params: { id: 1 } })).toEqualTypeOf<{ success: string }>()
expectTypeOf(await api.get('/app/pages/:page?', { query: { q: 'a' } })).toEqualTypeOf<number>()
expectTypeOf(await api.get('/app/tags')).toEqualTypeOf<string[]>()
expectTypeOf(await api.get('/app/one/:id', { params: { id: 'a' } })).toEqualTypeOf<{ id: string }>()
// @ts-expect-error no such path
api.get('/users')
// @ts-expect-error no such method for that path
api.post('/health')
// @ts-expect-error a missing parameter
api.get('/app/users/:id')
// @ts-expect-error a missing field
api.post('/app/users', { body: { email: 'a' } })
// @ts-expect-error a missing query
api.get('/app/pages/:page?')

const auth = createAuth(User)
const users = auth.policy({ edit: (user, other: User) => user.id === other.id, list: () => true })
const me = await users.authorize('list')
expectTypeOf(me).toEqualTypeOf<User>()
expectTypeOf(layoutData(async () => ({ user: await auth.user() })).value).toEqualTypeOf<{ user: User | null }>()
users.allows('edit', me)
// @ts-expect-error no such action
users.allows('delete', me)
// @ts-expect-error a missing subject
users.allows('edit')
// @ts-expect-error no such column
createAuth(User, { username: 'login' })

const form = (
  <Form action="/users" method="patch" class="card">
    <Input name="at" type="datetime-local" value={me.at} required />
    <Select name="size" options={['s', [2, 'Two']]} multiple />
  </Form>
)
