import { connect, type Decimal, macro, type Row, sql } from 'corvel/database'
import { type Page, paginate } from 'corvel/pagination'
import { expectTypeOf } from 'vitest'

interface Tables {
  users: { id: number; name: string; team_id: number | null; balance: Decimal }
  teams: { id: number; name: string }
}

declare module 'corvel/database' {
  interface QueryMacros {
    newest(count: number): this
  }
}

const db = connect<Tables>('sqlite::memory:')
const users = db.table('users')

expectTypeOf(await users.find(3)).toEqualTypeOf<Tables['users'] | null>()
expectTypeOf(await users.select('id', 'name as label').get()).toEqualTypeOf<{ id: number; label: string }[]>()
expectTypeOf(await users.pluck('team_id')).toEqualTypeOf<(number | null)[]>()
expectTypeOf(await users.insert({ name: 'a' })).toEqualTypeOf<number>()
expectTypeOf(await users.select(sql<number>`count(*)`.as('total')).first()).toEqualTypeOf<{ total: number } | null>()
expectTypeOf(await paginate(users)).toEqualTypeOf<Page<Tables['users']>>()
expectTypeOf(
  await db
    .table('users as u')
    .leftJoin('teams as t', 't.id', '=', 'u.team_id')
    .select('u.name', 't.name as team')
    .get(),
).toEqualTypeOf<{ name: string; team: string | null }[]>()
expectTypeOf(await connect('sqlite::memory:').table('anything').where('at', 1).get()).toEqualTypeOf<Row[]>()

users
  .where('balance', '>', 10)
  .where({ team_id: null })
  .orWhere((q) => q.whereIn('id', [1, 2]))
db.before('select', 'users', (q) => q.where('name', '!=', 'x'))
db.before('delete', '*', () => 0)

macro('newest', (query, count) => query.orderBy('id', 'desc').limit(count))
expectTypeOf(await users.newest(3).get()).toEqualTypeOf<Tables['users'][]>()
// @ts-expect-error a macro's arguments are typed
users.newest('3')

// @ts-expect-error no such table
db.table('user')
// @ts-expect-error no such column
users.where('nmae', 'a')
// @ts-expect-error a value of the wrong type
users.where('name', 5)
// @ts-expect-error undefined is no value
users.where('name', undefined)
// @ts-expect-error no such operator
users.where('id', '==', 1)
// @ts-expect-error no such column
users.orderBy('age')
// @ts-expect-error no such column
users.insert({ age: 3 })
// @ts-expect-error a callback must return its query
users.where((q) => void q.where('id', 1))
// @ts-expect-error a listener must return its query
db.before('select', 'users', (q) => void q.where('id', 1))
// @ts-expect-error raw SQL needs the tag
db.select('select 1')
