import { DB, Options, Queue, Storage } from 'corvel'
import { admin, resource } from 'corvel/admin'
import { column, connect, sql } from 'corvel/database'
import { describeModel, model, morphMany, morphTo, verifyPassword } from 'corvel/orm'
import { describe, expect, it, onTestFinished } from 'vitest'
import { boot } from '../support/apps.js'
import { eachEngine, failureOf } from '../support/engines.js'
import { openDiscovered, openStudio, PROJECTS, picture, TAGS, TASKS, USERS } from './open-studio.js'
import { failing, Project, Tag, Task, User } from './studio.js'

const latest = async (client) => (await client.json('/admin/activity')).entries.data

eachEngine('an app’s records', (engine) => {
  const start = async (more) => openStudio(more, { database: await engine.another() })

  it('go through their models, and each change is in the audit trail', async () => {
    const { owner, db } = await start()
    const { body } = await owner.send('POST', USERS, {
      email: 'new@example.com',
      password: 'its secret',
      role: 'viewer',
    })
    expect(await verifyPassword((await db.table('users').find(body.record.id)).password, 'its secret')).toBe(true)
    expect((await owner.send('PATCH', `${PROJECTS}/rows/1`, { ends_on: '2026-01-01', rating: 9 })).body.errors).toEqual(
      {
        rating: ['Rating must be at most 5.'],
        ends_on: ['It must not end before it starts.'],
      },
    )
    await owner.send('PATCH', `${PROJECTS}/rows/1`, { settings: { a: [1] }, budget: null })
    await owner.send('POST', `${PROJECTS}/actions/finish`, { keys: [1] })
    await owner.send('POST', `${PROJECTS}/rows/1/relations/tags`, { keys: [1, 3] })
    await owner.send('DELETE', `${TAGS}/rows/2`)

    const entries = (await latest(owner)).reverse()
    const changesOf = ({ changes }) => changes.map(({ label, ...change }) => Object.values(change))
    expect(entries.map((entry) => [entry.actor, entry.action, entry.title, entry.note, changesOf(entry)])).toEqual([
      [
        'owner@example.com',
        'create',
        'new@example.com',
        null,
        [
          ['id', null, 5],
          ['email', null, 'new@example.com'],
          ['password'],
          ['role', null, 'viewer'],
          ['banned', null, false],
        ],
      ],
      [
        'owner@example.com',
        'update',
        'Harbour rebrand',
        null,
        [
          ['budget', '1200.00', null],
          ['settings', null, { a: [1] }],
        ],
      ],
      ['owner@example.com', 'run', 'Harbour rebrand', 'Finish', [['status', 'active', 'done']]],
      ['owner@example.com', 'link', 'Harbour rebrand', null, [['tags', null, ['3']]]],
      [
        'owner@example.com',
        'delete',
        'Web',
        'With it went 1 in Project tag',
        [
          ['id', 2, null],
          ['name', 'Web', null],
        ],
      ],
    ])
    expect(JSON.stringify(await db.table('corvel_audit').pluck('changes'))).not.toMatch(/secret|argon/)
    expect((await owner.json(`${PROJECTS}/rows/1/history`)).entries.data).toHaveLength(3)
    expect(
      (await owner.json('/admin/widget?label=Changes each minute')).series[0].values.reduce(
        (sum, count) => sum + count,
      ),
    ).toBe(5)

    await db.execute(sql`drop table corvel_audit`)
    expect((await owner.send('PATCH', `${TAGS}/rows/1`, { name: 'Unrecorded' })).status).toBeGreaterThan(400)
    expect(await db.table('tags').where('id', 1).value('name')).toBe('Print')
  })

  it('go to the trash and come back, or go for good with what depends on them', async () => {
    const { owner, db } = await start()
    const path = `${PROJECTS}/rows/1`
    expect((await owner.json(`${PROJECTS}/actions/delete?keys=1`)).consequences).toEqual([])
    await owner.send('DELETE', path)
    expect([(await owner.get(path)).status, (await owner.get(`${path}?trash=1`)).status]).toEqual([404, 200])
    expect((await owner.send('PATCH', `${path}?trash=1`, { title: 'No' })).status).toBe(409)
    expect(await owner.rows(`${PROJECTS}?trash=1`)).toMatchObject([{ id: 1 }])
    await owner.send('POST', `${PROJECTS}/actions/restore`, { keys: [1] })
    expect(await owner.rows(PROJECTS)).toHaveLength(3)
    expect((await owner.send('POST', `${PROJECTS}/actions/purge`, { keys: [1] })).status).toBe(404)

    await owner.send('DELETE', path)
    expect((await owner.json(`${PROJECTS}/actions/purge?keys=1`)).consequences).toMatchObject([
      { effect: 'deleted', label: 'Project tag', count: 1 },
      { effect: 'deleted', label: 'Tasks', count: 1, examples: [{ title: 'Sketch the mark', url: `${TASKS}/rows/1` }] },
    ])
    await owner.send('POST', `${PROJECTS}/actions/purge`, { keys: [1] })
    expect([await db.table('projects').count(), await db.table('tasks').count()]).toEqual([2, 2])
  })

  it('count on from an id that was given', async () => {
    const { owner } = await start()
    expect((await owner.csv(TAGS, 'id,name\n,First\n4,Second\n40,Third')).body).toEqual({ created: 3, updated: 0 })
    expect((await owner.send('POST', TAGS, { name: 'Next' })).body.record.id).toBe(42)
  })
})

describe('a custom action', () => {
  it('is all or nothing', async () => {
    const run = async ([first]) => {
      await first.update({ name: 'Half' })
      await Tag.create({ name: 'Web' })
    }
    const { owner } = await openStudio({
      resources: [resource(Tag, { actions: { clash: { run }, greet: { run: (tags) => `Hello, ${tags.length}.` } } })],
    })
    expect((await owner.send('POST', `${TAGS}/actions/clash`, { keys: [1] })).status).toBe(422)
    expect([(await owner.rows(TAGS))[0].name, await latest(owner)]).toEqual(['Print', []])
    expect((await owner.send('POST', `${TAGS}/actions/greet`, { keys: [1, 2] })).body).toEqual({
      message: 'Hello, 2.',
      count: 2,
    })
    expect((await owner.send('POST', `${TAGS}/actions/greet`, {})).status).toBe(400)
  })
})

describe('an audit trail in another database', () => {
  it('keeps no entry for a change whose commit failed', async () => {
    const [db, audit] = [connect('sqlite::memory:'), connect('sqlite::memory:')]
    onTestFinished(() => Promise.all([db.close(), audit.close()]))
    await db.execute(
      sql`create table nodes (id integer primary key, parent integer references nodes deferrable initially deferred)`,
    )
    await db.table('nodes').insert([{ id: 1 }, { id: 2, parent: 1 }])
    const client = await openDiscovered(db, audit)
    expect([
      (await client.send('DELETE', '/admin/data/nodes/rows/1')).status,
      (await client.send('DELETE', '/admin/data/nodes/rows/2')).status,
    ]).toEqual([409, 204])
    expect(await audit.table('corvel_audit').pluck('record')).toEqual(['2'])
  })
})

describe('a form', () => {
  it('keeps a password that is left blank, and never shows one', async () => {
    const { owner, db } = await openStudio()
    const before = await db.table('users').find(2)
    const failed = await owner.form(`${USERS}/rows/2`, { _method: 'PATCH', email: 'nope', password: 'typed secret' })
    expect([failed.status, await failed.text()]).toEqual([422, expect.not.stringContaining('typed secret')])
    expect((await owner.form(`${USERS}/rows/2`, { _method: 'PATCH', password: '', salary: '' })).status).toBe(303)
    expect(await db.table('users').find(2)).toEqual({ ...before, salary: null })
  })

  it('leaves the links that someone else made meanwhile', async () => {
    const { owner } = await openStudio()
    const [, name, started] = /name="(_tags\d)_started" value="(.*?)"/.exec(await owner.html(`${PROJECTS}/rows/1/edit`))
    await owner.send('POST', `${PROJECTS}/rows/1/relations/tags`, { keys: [3] })
    await owner.form(`${PROJECTS}/rows/1`, { _method: 'PATCH', [`${name}_started`]: started, [name]: '2' })
    expect((await owner.rows(`${PROJECTS}/rows/1/relations/tags`)).map(({ id }) => id)).toEqual([2, 3])
  })

  it('takes only files that were uploaded to its field', async () => {
    const { app, owner } = await openStudio()
    await app.run(async () => Storage.put('private/key.png', await picture('red')))
    const body = new FormData()
    body.set('file', new File([await picture('red')], 'a.png'))
    const { name } = await (
      await owner.request(`${PROJECTS}/uploads?column=photos`, {
        method: 'POST',
        body,
        headers: { 'x-requested-with': 'XMLHttpRequest' },
      })
    ).json()
    const set = async (photos) => (await owner.send('PATCH', `${PROJECTS}/rows/1`, { photos })).status
    expect([
      await set(['private/key.png']),
      await set([name.replace(/[^/]+$/, '../../private/key.png')]),
      await set([name]),
    ]).toEqual([422, 422, 200])
    const typeOf = async (query) =>
      (await owner.get(`${PROJECTS}/rows/1/file?column=photos&${query}`)).headers.get('content-type')
    expect([await typeOf('index=0'), await typeOf('index=0&small=1')]).toEqual(['image/png', 'image/webp'])
    expect((await owner.get(`${PROJECTS}/rows/1/file?column=photos&index=1`)).status).toBe(404)
  })
})

describe('a model with casts and a polymorphic relation', () => {
  it('is shown and edited by its stored values', async () => {
    const link = column.string().cast({ read: (text) => new URL(text), write: (url) => url.href })
    const columns = { id: column.id(), link, type: column.string(), subject: column.integer() }
    class Note extends model('notes', columns) {
      relations() {
        return { about: morphTo([Tag, Noted], 'type', 'subject') }
      }
    }
    class Noted extends Task {
      relations() {
        return { notes: morphMany(Note, 'type', 'subject') }
      }
    }
    expect(describeModel(Noted).relations()).toEqual([
      {
        name: 'notes',
        kind: 'children',
        target: Note,
        ownerKey: 'id',
        targetKey: 'subject',
        type: { key: 'type', name: 'tasks' },
      },
    ])
    const { app, owner } = await openStudio({ resources: [resource(Note), resource(Noted), resource(Tag)] })
    await app.run(() => DB.schema.create('notes', columns))
    const create = (values) =>
      owner.send('POST', '/admin/data/notes', { link: 'https://example.com/', subject: 1, ...values })
    expect((await create({ type: 'tags', link: 'no url' })).body.errors).toEqual({ link: ['Link is not valid.'] })
    for (const type of ['tags', 'tasks']) await create({ type })
    expect(await owner.html('/admin/data/notes')).toMatch(/>Print<.*>Sketch the mark</s)
    expect(await owner.rows(`${TASKS}/rows/1/relations/notes`)).toEqual([
      { id: 2, link: 'https://example.com/', type: 'tasks', subject: 1 },
    ])
  })
})

describe('the other pages', () => {
  it('save declared options in their own types, all or none, and keep a secret one out of sight', async () => {
    const { app, owner } = await openStudio()
    const refused = await owner.send('PATCH', '/admin/options', { 'site.title': 'Kept back', 'page.size': 1 })
    expect([refused.status, Object.keys(refused.body.errors), await app.run(() => Options.get('site.title'))]).toEqual([
      422,
      ['page.size'],
      'Studio',
    ])
    await owner.form('/admin/options', {
      _method: 'PATCH',
      'site.title': '007',
      launch: '2026-05-01T10:00',
      links: '["b"]',
      'mail.apiKey': 'hush-hush',
    })
    expect(await app.run(() => Options.all())).toMatchObject({
      'site.title': '007',
      launch: new Date('2026-05-01T10:00Z'),
      links: ['b'],
      'mail.apiKey': 'hush-hush',
    })
    expect(await latest(owner)).toContainEqual(
      expect.objectContaining({ place: 'Options', changes: [expect.objectContaining({ from: 'Studio', to: '007' })] }),
    )
    for (const path of ['/admin/options', '/admin/activity'])
      expect((await owner.html(path)) + JSON.stringify(await owner.json(path))).not.toContain('hush-hush')
  })

  it('retry a failed job', async () => {
    const { app, owner, logs } = await openStudio()
    await app.run(() => Queue.dispatch(failing, { invoice: 7 }))
    await expect
      .poll(async () => (await owner.json('/admin/jobs')).jobs, { timeout: 10_000 })
      .toMatchObject([{ name: 'send-invoice', payload: { invoice: 7 } }])
    const [{ id }] = (await owner.json('/admin/jobs')).jobs
    expect([
      (await owner.send('POST', `/admin/jobs/${id}/retry`)).status,
      (await owner.send('POST', '/admin/jobs/nope/retry')).status,
    ]).toEqual([204, 404])
    await expect.poll(() => logs.filter(({ job }) => job).length, { timeout: 10_000 }).toBe(2)
  })

  it('show the dashboard when a widget fails, and a fault of the server’s without its detail', async () => {
    const fail = () => Promise.reject(new Error('inner detail'))
    const dashboard = [
      { type: 'stat', label: 'Broken', value: fail },
      { type: 'stat', label: 'Fine', value: () => 1234 },
      { type: 'stat', label: 'Private', can: false, value: () => 1 },
    ]
    const { owner, logs } = await openStudio(
      { dashboard, resources: [resource(Tag, { can: { update: fail } })] },
      { env: 'production' },
    )
    const page = await owner.html('/admin')
    expect([
      page.includes('1,234'),
      page.includes('could not be loaded'),
      page.includes('Private'),
      (await owner.get('/admin/widget?label=Private')).status,
    ]).toEqual([true, true, false, 404])
    const reply = await owner.get(TAGS, 'text/html')
    expect([reply.status, await reply.text()]).toEqual([
      500,
      expect.stringMatching(/^(?!.*inner detail).*id="sidebar".*Something went wrong/s),
    ])
    expect(logs.map(({ err }) => err.message)).toEqual(['inner detail', 'inner detail'])
  })

  it('come with a strict policy, and assets that name no other host', async () => {
    const { owner } = await openStudio()
    const reply = await owner.get(PROJECTS, 'text/html')
    expect(reply.headers.get('content-security-policy')).not.toMatch(/unsafe|http|\*/)
    const assets = new Set((await reply.text()).match(/\/admin\/assets\/[^"#]+/g))
    expect(assets.size).toBeGreaterThan(11)
    for (const asset of assets) {
      const file = await owner.get(asset)
      expect([
        asset,
        file.headers.get('content-encoding'),
        /@import|url\(["']?(http|\/\/)/.test(await file.text()),
      ]).toEqual([asset, 'gzip', false])
    }
    expect(await (await owner.get('/admin/assets/licences.txt')).text()).toMatch(
      /fullcalendar.*turbo.*bootswatch.*chart\.js.*driver\.js.*sortablejs.*tom-select/s,
    )
  })
})

describe('the admin’s options', () => {
  it('are checked at start-up, with every fault listed', async () => {
    const resources = [
      resource(Project, {
        lisst: [],
        sort: '-nope',
        search: ['rating'],
        calendar: { start: 'title' },
        fields: { title: { input: 'stars' } },
        actions: { delete: {} },
      }),
      resource(User, { title: 'notes', fields: { password: { visible: true } }, can: { edit: true } }),
      resource(User),
    ]
    const { code, message } = await failureOf(
      boot({
        providers: [
          admin({ resources, theme: 'pink', dashboard: [{ type: 'pie', label: 'Pie' }], pages: [{ path: 'a/b' }] }),
        ],
      }),
    )
    expect(code).toBe('E_INVALID_ADMIN')
    const expected = [
      '"pink"',
      '"Pie" needs a data',
      '"a/b" cannot be',
      'needs a label and routes',
      'no "lisst"',
      '"rating", which is not text',
      '"nope", which is not a column',
      '"title", which is not a date',
      '"stars" needs "integer"',
      '"delete" cannot be',
      'needs a run',
      'two resources',
      'no "edit"',
      '"notes", which is hidden',
      'is a password',
    ]
    expect([message.split('\n- ').length - 1, expected.filter((words) => !message.includes(words))]).toEqual([
      expected.length,
      [],
    ])
    expect((await failureOf(boot({ providers: [admin({ resources: [User] })] }))).message).toContain(
      'such as [resource(User)]',
    )
  })
})
