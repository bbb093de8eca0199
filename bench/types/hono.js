import { ring } from './ring.js'

const table = ({ own, parent, child }) => `
export const things${own} = sqliteTable('things${own}', {
  id: integer().primaryKey(),
  parentId: integer().notNull().references((): AnySQLiteColumn => things${parent}.id),
  name: text().notNull(),
  notes${own}: text(),
  rank: integer().notNull().default(0),
  isOpen: integer({ mode: 'boolean' }).notNull().default(true),
  status: text({ enum: ['draft', 'live'] }).notNull(),
})
export const relations${own} = relations(things${own}, ({ one, many }) => ({
  parent: one(things${parent}, { fields: [things${own}.parentId], references: [things${parent}.id] }),
  children: many(things${child}),
}))`

const routes = ({ own }) => `
import { zValidator } from '@hono/zod-validator'
import { eq } from 'drizzle-orm'
import { Hono } from 'hono'
import { z } from 'zod'
import { db } from '../db.js'
import { things${own} as things } from '../schema.js'

const NewThing = z.object({
  parentId: z.int(),
  name: z.string(),
  notes${own}: z.string().nullish(),
  rank: z.int().optional(),
  isOpen: z.boolean().optional(),
  status: z.enum(['draft', 'live']),
})

export const routes${own} = new Hono()
  .get('/', async (c) => c.json(await db.query.things${own}.findMany({
    with: { parent: true }, where: eq(things.status, 'live'), orderBy: things.rank, limit: 20 })))
  .get('/:id', async (c) => c.json((await db.query.things${own}.findFirst({
    with: { children: true }, where: eq(things.id, Number(c.req.param('id'))) }))!))
  .post('/', zValidator('json', NewThing), async (c) =>
    c.json(await db.insert(things).values(c.req.valid('json')).returning()))
  .patch('/:id', zValidator('json', NewThing.partial()), async (c) => c.json(
    await db.update(things).set(c.req.valid('json')).where(eq(things.id, Number(c.req.param('id')))).returning()))
  .delete('/:id', async (c) =>
    c.json({ deleted: (await db.delete(things).where(eq(things.id, Number(c.req.param('id'))))).changes }))`

const calls = ({ own, child }) => `
export const notes${own}: string | null | undefined =
  (await (await api.things${own}[':id'].$get({ param: { id: '1' } })).json()).children[0]?.notes${child}
// @ts-expect-error
await api.things${own}.$post({ json: { parentId: 1, name: 'a', status: 'gone' } })`

export function honoProject(count) {
  const all = ring(count)
  return {
    'schema.ts': `import { relations } from 'drizzle-orm'
      import { type AnySQLiteColumn, integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'${all.map(table).join('')}`,
    'db.ts': `import { drizzle } from 'drizzle-orm/better-sqlite3'
      import * as schema from './schema.js'
      export const db = drizzle('app.db', { schema })`,
    ...Object.fromEntries(all.map((each) => [`routes/${each.own}.ts`, routes(each)])),
    'app.ts': `import { Hono } from 'hono'
      ${all.map(({ own }) => `import { routes${own} } from './routes/${own}.js'`).join('\n')}
      export const app = new Hono()${all.map(({ own }) => `.route('/things${own}', routes${own})`).join('\n')}`,
    'client.ts': `import { hc } from 'hono/client'
      import type { app } from './app.js'
      const api = hc<typeof app>('/')${all.map(calls).join('')}`,
  }
}
