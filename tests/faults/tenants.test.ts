import { setTimeout as sleep } from 'node:timers/promises'
import { createAuth, DB, HttpError, Request, route, Session, web } from 'corvel'
import { Container, inject, token } from 'corvel/container'
import { column, model } from 'corvel/orm'
import { expect, it } from 'vitest'
import { range } from '../database/people.js'
import { createTables } from '../orm/blog.js'
import { asJson, serve } from '../support/apps.js'
import { eachEngine } from '../support/engines.js'

const USERS = 200
const Tenant = token('tenant')

class User extends model('users', { id: column.id(), email: column.string(), password: column.password() }) {}

class Memo extends model(
  'memos',
  { id: column.id(), tenant: column.integer().index(), text: column.string() },
  { globalScopes: { tenant: (query) => query.where('tenant', inject(Tenant)) } },
) {}

const auth = createAuth(User)

async function asTenant(_context, next) {
  inject(Container).provide(Tenant, (await auth.userOrFail()).id)
  return next()
}

/** Waits in the middle of its transaction, so that the others' requests run there. */
function addMemo({ body: { text, fails } }) {
  return DB.transaction(async () => {
    await Memo.create({ tenant: inject(Tenant), text })
    await sleep(inject(Tenant) % 5)
    if (fails) throw new HttpError(409, text)
    const [user, visitor, memos] = [
      await auth.user(),
      await Session.get('visitor'),
      await Memo.orderBy('id').pluck('text'),
    ]
    return { user: user.id, visitor, header: Request.header('x-user'), memos }
  })
}

const routes = route.group({ use: [web()] }, [
  route.post('/sign-in/:id', async ({ params }) => {
    await auth.signIn(await User.findOrFail(params.id))
    Session.set('visitor', Number(params.id))
  }),
  route.post('/memos', addMemo).use(asTenant),
])

eachEngine('200 users at once', (engine) => {
  it('each see only their own tenant, transaction, session and sign-in', async () => {
    await createTables(engine.db, User, Memo)
    await engine.db
      .table('users')
      .insert(range(USERS, (id) => ({ email: `${id}@example.com`, password: `hash ${id}` })))
    const { visitor, logs } = await serve({
      database: { url: engine.url, pool: { timeoutMs: 60_000 } },
      session: { store: 'database' },
      providers: [auth, { register: (container) => void container.scoped(Tenant) }],
      routes,
    })
    const asUser = async (id) => {
      const visit = visitor()
      const headers = { ...asJson.headers, 'content-type': 'application/json', 'x-user': `user ${id}` }
      const add = async (text, fails) =>
        (
          await visit('/memos', { method: 'POST', headers, body: JSON.stringify({ text: `${text} ${id}`, fails }) })
        ).json()
      await visit(`/sign-in/${id}`, { method: 'POST' })
      await add('first')
      return [(await add('undone', true)).message, await add('last')]
    }
    expect(await Promise.all(range(USERS, asUser))).toEqual(
      range(USERS, (id) => [
        `undone ${id}`,
        { user: id, visitor: id, header: `user ${id}`, memos: [`first ${id}`, `last ${id}`] },
      ]),
    )
    expect([await engine.db.table('memos').count(), logs]).toEqual([USERS * 2, []])
  })
})
