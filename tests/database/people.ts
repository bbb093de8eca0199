import { column } from 'corvel/database'

export const PEOPLE = [
  {
    name: 'ada',
    age: 36,
    team_id: 1,
    balance: '10.10',
    status: 'active',
    settings: { theme: 'dark', size: 12, on: true, tags: ['x'] },
  },
  {
    name: 'bo',
    age: 25,
    team_id: 1,
    balance: '0.20',
    status: 'banned',
    settings: { theme: 'light', size: 9, on: false },
  },
  { name: 'cy', age: null, team_id: 2, balance: '5.00', status: 'active', settings: { theme: null, size: '12' } },
  { name: 'di_100%', age: 41, team_id: null, balance: '0.00', status: 'active', settings: null },
]

/** Makes `teams` (red, blue, empty) and `users` (PEOPLE, with ids from 1) anew. */
export async function createPeople(db) {
  await db.schema.dropIfExists('users')
  await db.schema.dropIfExists('teams')
  await db.schema.create('teams', { id: column.id(), name: column.string().unique() })
  await db.schema.create('users', {
    id: column.id(),
    name: column.string().unique(),
    age: column.integer().nullable(),
    team_id: column.integer().references('teams').nullable(),
    balance: column.decimal(10, 2).default('0'),
    status: column.enum(['active', 'banned']).default('active'),
    settings: column.json().nullable(),
  })
  await db.table('teams').insert([{ name: 'red' }, { name: 'blue' }, { name: 'empty' }])
  await db.table('users').insert(PEOPLE)
}

export const idsOf = (query) => query.orderBy('id').pluck('id')

export const range = (count, make = (number) => number) => Array.from({ length: count }, (_, index) => make(index + 1))
