import { randomBytes } from 'node:crypto'
import { DB, Options, option } from 'corvel'
import { resource } from 'corvel/admin'
import { column, connect, sql } from 'corvel/database'
import { model } from 'corvel/orm'
import { afterAll, describe, expect, it } from 'vitest'
import { z } from 'zod'
import { eachEngine } from '../support/engines.js'
import { openDiscovered, openStudio, PROJECTS, TAGS, USERS } from './open-studio.js'
import { Project, Tag } from './studio.js'

const NOTES = '/admin/data/notes'

/** The studio, with only its tags and a table of notes. */
async function withNotes(columns, modelOptions, options, config) {
  class Note extends model('notes', { id: column.id(), ...columns }, modelOptions) {}
  const studio = await openStudio({ resources: [resource(Tag), resource(Note, options)] }, config)
  const db = await studio.app.run(() => DB.connection(modelOptions?.connection ?? 'default'))
  await db.schema.create('notes', { id: column.id(), ...columns })
  return { ...studio, notes: db.table('notes') }
}

describe('what a visitor cannot see', () => {
  it.each(['cascade', 'set null'])('is not changed by a foreign key with %s', async (onDelete) => {
    const columns = { tag: column.integer().references('tags', { onDelete }).nullable(), tenant: column.integer() }
    const { owner, notes } = await withNotes(columns, { globalScopes: { tenant: (query) => query.where('tenant', 1) } })
    await notes.insert([
      { tag: 3, tenant: 1 },
      { tag: 2, tenant: 2 },
    ])
    expect([
      (await owner.send('DELETE', `${TAGS}/rows/2`)).status,
      (await owner.send('POST', `${TAGS}/actions/delete`, { keys: [1, 3] })).status,
    ]).toEqual([403, 200])
    expect((await owner.json('/admin/activity')).entries.data[0].note).toMatch(/With these 2 .*1 in Notes/)
  })

  it('is not in the history of a record that has taken its key, and does not fill the activity’s pages', async () => {
    const { owner, editor } = await openStudio()
    await editor.send('PATCH', `${PROJECTS}/rows/2`, { rating: 1 })
    await owner.csv(
      PROJECTS,
      `id,title,owner_id\n${Array.from({ length: 40 }, (_, index) => `${index + 10},Private,1`).join('\n')}`,
    )
    for (const action of ['delete', 'purge']) await owner.send('POST', `${PROJECTS}/actions/${action}`, { keys: [10] })
    await editor.send('POST', PROJECTS, { id: 10, title: 'Mine', owner_id: 2 })
    expect((await editor.json(`${PROJECTS}/rows/10/history`)).entries.data).toHaveLength(1)
    expect((await editor.json('/admin/activity')).entries).toMatchObject({
      data: [{ title: 'Mine' }, { title: 'Museum catalogue' }],
      links: { next: null },
    })
    const { data, links } = (await owner.json('/admin/activity')).entries
    expect([data.length, (await owner.json(links.next)).entries.data.length]).toEqual([30, 14])
  })
})

describe('a write', () => {
  it('keeps a password that is sent blank', async () => {
    const { owner, db } = await openStudio()
    const before = await db.table('users').find(2)
    expect((await owner.send('PATCH', `${USERS}/rows/2`, { password: '' })).status).toBe(200)
    expect(await db.table('users').find(2)).toEqual(before)
  })

  it('to children in another database is all or nothing', async () => {
    const database = { connections: { default: 'sqlite::memory:', other: 'sqlite::memory:' } }
    const tag = column.integer().nullable()
    class Note extends model('notes', { id: column.id(), tag: tag.references('tags') }, { connection: 'other' }) {}
    const { app, owner } = await openStudio(
      { resources: [resource(Tag), resource(Note, { can: { update: ({ id }) => id === 1 } })] },
      { database },
    )
    const other = await app.run(() => DB.connection('other'))
    await other.schema.create('tags', { id: column.id() })
    await other.table('tags').insert({ id: 1 })
    await other.schema.create('notes', { id: column.id(), tag })
    await other.table('notes').insert([{ id: 1 }, { id: 2 }])
    expect((await owner.send('POST', `${TAGS}/rows/1/relations/notes`, { keys: [1, 2] })).status).toBe(403)
    expect(await other.table('notes').pluck('tag')).toEqual([null, null])
  })

  it('has no false conflict over a cast that encrypts', async () => {
    const sealed = column
      .string()
      .cast({ read: (text) => text.slice(8), write: (text) => randomBytes(4).toString('hex') + text })
    const { owner, notes } = await withNotes({ sealed, title: column.string() })
    await notes.insert({ sealed: '00000000plain', title: 'a' })
    const { version } = await owner.json(`${NOTES}/rows/1`)
    expect((await owner.send('PATCH', `${NOTES}/rows/1`, { title: 'b', _version: version })).status).toBe(200)
  })

  it('from a new form leaves a computed default to the model', async () => {
    const { owner } = await withNotes({ open: column.boolean().default(() => true) })
    expect(await owner.html(`${NOTES}/new`)).toMatch(/<select[^>]*name="open"/)
    await owner.form(NOTES, { open: '' })
    expect(await owner.rows(NOTES)).toEqual([{ id: 1, open: true }])
  })

  it('by import is refused where a guarded column differs', async () => {
    const { owner } = await openStudio({ resources: [resource(Project)] })
    const file = await owner.bytes(`${PROJECTS}/export.csv`)
    expect((await owner.csv(PROJECTS, file)).status).toBe(200)
    expect((await owner.csv(PROJECTS, 'id,title,owner_id,deleted_at\n9,Gone,1,2026-01-01')).body.faults).toMatchObject([
      { column: 'deleted_at' },
    ])
  })
})

describe('a declared option', () => {
  it('keeps dates inside it, and secrets of any shape out of sight', async () => {
    const declared = [
      option('holidays', z.array(z.date()), []),
      option('count', z.bigint(), 1n),
      option('api.tokens', z.array(z.string()), ['hush']),
      option('smtp', z.object({ host: z.string(), password: z.string() }), { host: 'h', password: 'hush' }),
    ]
    const { app, owner } = await openStudio({}, { options: { declared } })
    await owner.form('/admin/options', {
      _method: 'PATCH',
      holidays: '["2026-12-25"]',
      count: '5',
      'api.tokens': '["hush too"]',
      smtp: '',
    })
    expect(await app.run(() => Options.all())).toEqual({
      holidays: [new Date('2026-12-25')],
      count: 5n,
      'api.tokens': ['hush too'],
      smtp: declared[3].default,
    })
    for (const path of ['/admin/options', '/admin/activity']) expect(await owner.html(path)).not.toContain('hush')
  })
})

eachEngine('an unknown database', (engine) => {
  const audit = connect('sqlite::memory:')
  afterAll(() => audit.close())
  const start = async (...script) => {
    const db = engine.open(undefined, await engine.another())
    for (const statement of script) await db.execute(sql.raw(statement))
    return { db, ...(await openDiscovered(db, audit)) }
  }

  it('has its secrets hidden however they are spelt, and wherever they are referred to', async () => {
    const hidden = [
      'hashedpassword',
      'userpassword2',
      'clientsecret',
      'resettoken',
      'pass',
      'pass_hash',
      'pw_hash',
      'api_key',
    ]
    const shown = ['secretary', 'passport', 'compass', 'pass_rate']
    const { json } = await start(
      `create table tokens (token varchar(9) primary key, ${[...hidden, ...shown].map((name) => `${name} text`)}, token_count int, pin_password int)`,
      'create table uses (id int primary key, t varchar(9), foreign key (t) references tokens (token))',
    )
    expect((await json('/admin')).resources.map(({ columns }) => columns.map(({ name }) => name))).toEqual([
      [...shown, 'token_count'],
      ['id'],
    ])
  })

  it('has no tag box for a table that holds more than its links', async () => {
    const keys = 'foreign key (a) references a (id), foreign key (b) references b (id)'
    const { html, json } = await start(
      ...['a', 'b'].flatMap((name) => [`create table ${name} (id int primary key)`, `insert into ${name} values (1)`]),
      `create table line (a int, b int, quantity int default 1, primary key (a, b), ${keys})`,
    )
    expect(await html('/admin/data/a/rows/1/edit')).not.toContain('_tags')
    expect((await json('/admin/data/a/rows/1')).relations.map(({ name }) => name)).toEqual(['line'])
  })

  it('has an end moved with its start, a required key, a sortable time, and a refusal beside its field', async () => {
    const { html, send, get } = await start(
      'create table ev (code varchar(9) primary key, start_date date, end_date date, tm time, size int check (size > 0))',
      "insert into ev (code) values ('a')",
    )
    expect(await html('/admin/data/ev/calendar')).toContain('&quot;end&quot;:{&quot;name&quot;:&quot;end_date')
    expect((await send('POST', '/admin/data/ev', { size: 1 })).body.errors).toEqual({ code: ['code is required.'] })
    expect((await get('/admin/data/ev?sort=tm')).status).toBe(200)
    expect(Object.keys((await send('PATCH', '/admin/data/ev/rows/a', { size: -1 })).body.errors)).toEqual(['size'])
  })

  it.runIf(engine.name === 'sqlite')('keeps the way that each column spells its values', async () => {
    const { db, send, form } = await start(
      'create table t (id integer primary key, iso datetime, epoch datetime, loose, doc json)',
      "insert into t values (1, '2026-12-11T10:00:00.000Z', 1797000000000, 8, null)",
    )
    await form('/admin/data/t/rows/1', {
      _method: 'PATCH',
      iso: '2026-12-11T13:00:00.000Z',
      epoch: '1797000000001',
      loose: '9',
    })
    expect(await db.select(sql`select quote(iso) || quote(epoch) || quote(loose) as stored from t`)).toEqual([
      { stored: "'2026-12-11T13:00:00.000Z'17970000000019" },
    ])
    expect((await send('PATCH', '/admin/data/t/rows/1', { doc: { n: 2 ** 60 } })).status).toBe(422)
  })

  it.runIf(engine.name === 'postgres')(
    'is warned of a cascade into another schema, and of a view that fails',
    async () => {
      const { json, get } = await start(
        'create table t (id int primary key); insert into t values (1); create schema other; create table other.o (t int references t on delete cascade); create view bad as select 1 / (id - 1) as n from t',
      )
      expect((await json('/admin/data/t/actions/delete?keys=1')).consequences).toMatchObject([
        { effect: 'unknown', label: 'other.o' },
      ])
      expect((await get('/admin/data/bad')).status).toBe(422)
    },
  )

  it.runIf(engine.name === 'mysql')(
    'refuses an import that could not be undone, and knows a key that its default makes',
    async () => {
      const { db, csv, send } = await start(
        'create table old (id int primary key) engine = myisam',
        'create table u (id char(36) primary key default (uuid()), v int)',
      )
      expect([(await csv('/admin/data/old', 'id\n1', '?preview=1')).status, await db.table('old').count()]).toEqual([
        409, 0,
      ])
      expect((await send('POST', '/admin/data/u', { v: 1 })).body.record).toEqual(await db.table('u').first())
    },
  )
})
