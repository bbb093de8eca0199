import { Router } from 'corvel'
import { resource } from 'corvel/admin'
import { describe, expect, it } from 'vitest'
import { asBrowser, asJson } from '../support/apps.js'
import { openStudio, PROJECTS, TAGS, TASKS, USERS } from './open-studio.js'
import { PASSWORD, Project, ProjectTag, Tag, Task, User } from './studio.js'

const titles = (rows) => rows.map(({ title }) => title)
const statusOf = async (reply) => (await reply).status

describe('who may use the admin', () => {
  it('is nobody until authorize is given, and only those for whom it says true', async () => {
    for (const authorize of [undefined, () => 'yes'])
      expect(await statusOf((await openStudio({ authorize })).owner.get('/admin'))).toBe(403)
  })

  it('refuses the signed-out, the unauthorised, another site and a read-only visitor, on every route', async () => {
    const { app, request, guest, viewer, owner } = await openStudio({ can: {} })
    const samples = { table: 'projects', key: '1', name: 'delete', id: '1' }
    const routes = app.container
      .make(Router)
      .routes.map(({ definition }) => ({
        ...definition,
        path: definition.isFallback ? `${definition.path}/nope` : definition.path,
      }))
      .filter(({ path }) => /^\/admin(?!\/(assets|sign-))/.test(path))
      .flatMap(({ methods, path }) =>
        methods
          .filter((method) => method !== 'OPTIONS')
          .map((method) => [method, path.replace(/:(\w+)/g, (_, name) => samples[name])]),
      )
    expect(routes.length).toBeGreaterThan(30)
    for (const [method, path] of routes) {
      const isWrite = !['GET', 'HEAD'].includes(method)
      const own = { 'sec-fetch-site': 'same-origin' }
      const statuses = [
        await statusOf(request(path, { method, headers: { ...asJson.headers, ...own } })),
        (await request(path, { method, headers: { ...asBrowser.headers, ...own } })).headers
          .get('location')
          ?.split('?')[0],
        await statusOf(guest.request(path, { method, headers: own })),
        isWrite ? await statusOf(owner.request(path, { method, headers: { 'sec-fetch-site': 'cross-site' } })) : 403,
        isWrite && path !== '/admin/theme' ? await statusOf(viewer.request(path, { method, headers: own })) : 403,
      ]
      expect([method, path, statuses]).toEqual([method, path, [401, '/admin/sign-in', 403, 403, 403]])
    }
  })

  it('signs in by the app’s users, and goes on only to a page of its own', async () => {
    const visit = (await openStudio()).visitor()
    const signIn = (password, back) =>
      visit(`/admin/sign-in?return=${back}`, { form: { email: 'guest@example.com', password } })
    await visit('/admin/sign-in')
    await signIn('wrong', '')
    expect(await visit.text('/admin/sign-in')).toContain('The email or the password is wrong.')
    expect((await signIn(PASSWORD, '//other.example/admin')).headers.get('location')).toBe('/admin')
    const refusal = await visit.text('/admin')
    expect([
      refusal.includes('You may not use the admin.'),
      refusal.includes('Sign out'),
      refusal.includes('Projects'),
    ]).toEqual([true, true, false])
  })
})

describe('a rule for rows', () => {
  it('holds in lists, records, search, pickers, exports, the calendar and the dashboard', async () => {
    const { editor } = await openStudio()
    expect(titles(await editor.rows(PROJECTS))).toEqual(['Museum catalogue', 'Festival posters'])
    expect(titles(await editor.rows(`${PROJECTS}?filter[status]=done`))).toEqual(['Festival posters'])
    expect(await statusOf(editor.get(`${PROJECTS}/rows/1`))).toBe(404)
    const paths = [
      `${PROJECTS}?q=r`,
      `${PROJECTS}/choices?q=r`,
      `${PROJECTS}/export.csv`,
      `${PROJECTS}/calendar`,
      '/admin/search?q=r',
      '/admin',
      TASKS,
      `${TASKS}/rows/1`,
      `${TASKS}/rows/1/edit`,
      `${TAGS}/rows/1`,
      `${TAGS}/rows/1/edit`,
      `${USERS}/rows/1`,
      `${TASKS}?filter[project_id]=1`,
    ]
    for (const path of paths) {
      const reply = await editor.get(path, 'text/html')
      expect([path, reply.status, (await reply.text()).includes('Harbour')]).toEqual([path, 200, false])
    }
    expect(await editor.json('/admin/widget?label=Projects')).toEqual({ value: '2' })
  })

  it('holds in every write', async () => {
    const { editor, owner } = await openStudio()
    const before = await owner.rows(PROJECTS)
    const attempts = [
      [404, 'PATCH', `${PROJECTS}/rows/1`, { title: 'Taken' }],
      [404, 'DELETE', `${PROJECTS}/rows/1`],
      [404, 'POST', `${PROJECTS}/actions/finish`, { keys: [2, 1] }],
      [403, 'PATCH', `${PROJECTS}/rows/2`, { owner_id: 1 }],
      [403, 'POST', PROJECTS, { title: 'For another', owner_id: 1 }],
      [422, 'PATCH', `${TASKS}/rows/3`, { project_id: 1 }],
    ]
    for (const [status, ...call] of attempts)
      expect([call, await statusOf(editor.send(...call))]).toEqual([call, status])
    expect(
      (await editor.csv(PROJECTS, 'id,title,owner_id\n1,Taken,2\n2,Given,1')).body.faults.map(({ row }) => row),
    ).toEqual([2, 3])
    expect(await owner.rows(PROJECTS)).toEqual(before)
  })

  it('keeps changes to other rows out of the activity', async () => {
    const { editor, owner } = await openStudio()
    for (const id of [1, 2]) await owner.send('PATCH', `${PROJECTS}/rows/${id}`, { rating: 1 })
    expect((await editor.json('/admin/activity')).entries.data.map(({ record }) => record)).toEqual(['2'])
  })

  it('can lift a global scope, which otherwise holds', async () => {
    const lifted = (await openStudio()).owner
    const scoped = (await openStudio({ resources: [resource(User)] })).owner
    for (const client of [lifted, scoped])
      expect(await statusOf(client.send('PATCH', `${USERS}/rows/2`, { banned: true }))).toBe(200)
    expect([(await lifted.rows(USERS)).length, (await scoped.rows(USERS)).length]).toEqual([4, 3])
  })
})

describe('a rule for an action', () => {
  it('is asked of each record, alone, in bulk and in an import', async () => {
    const { editor, owner } = await openStudio()
    expect(await statusOf(editor.send('PATCH', `${PROJECTS}/rows/3`, { title: 'No' }))).toBe(403)
    expect(await statusOf(editor.get(`${PROJECTS}/rows/3/edit`, 'text/html'))).toBe(403)
    expect(await statusOf(editor.send('POST', `${PROJECTS}/rows/3/relations/tags`, { keys: [1] }))).toBe(403)
    expect(await statusOf(editor.send('POST', `${PROJECTS}/actions/finish`, { keys: [3] }))).toBe(403)
    expect((await editor.csv(PROJECTS, 'id,title\n2,Yes\n3,No')).body.faults).toMatchObject([{ row: 3 }])
    expect((await editor.html(PROJECTS)).match(/rows\/\d\/edit/g)).toEqual(['rows/2/edit'])
    expect(await statusOf(owner.send('POST', `${TASKS}/actions/delete`, { keys: [1, 2] }))).toBe(403)
    expect(await owner.rows(TASKS)).toHaveLength(3)
  })

  it('covers creating, exporting and importing', async () => {
    const { editor } = await openStudio()
    const user = { email: 'new@example.com', password: PASSWORD }
    const replies = [
      editor.send('POST', USERS, user),
      editor.get(`${TAGS}/export.csv`),
      editor.csv(TAGS, 'name\nNew'),
      editor.csv(USERS, `email,password\n${Object.values(user)}`),
    ]
    expect(await Promise.all(replies.map(statusOf))).toEqual([403, 403, 403, 422])
  })

  it('stops a delete that would take with it what may not be deleted', async () => {
    const { owner } = await openStudio()
    await owner.send('POST', `${PROJECTS}/actions/delete`, { keys: [1, 2] })
    const purge = (id) => statusOf(owner.send('POST', `${PROJECTS}/actions/purge`, { keys: [id] }))
    expect([await purge(1), await purge(2)]).toEqual([200, 403])
    expect(titles(await owner.rows(TASKS))).toEqual(['Proofread', 'Order paper'])
  })

  it('of a pivot that is a resource holds for its links', async () => {
    const { owner } = await openStudio({
      resources: [
        resource(Project),
        resource(Tag),
        resource(ProjectTag, { can: { delete: (link) => link.tagId !== 2 } }),
      ],
    })
    const unlink = (key) => statusOf(owner.send('DELETE', `${PROJECTS}/rows/2/relations/tags`, { keys: [key] }))
    expect([await unlink(1), await unlink(2)]).toEqual([204, 403])
  })
})

describe('a rule for a field', () => {
  it('hides it everywhere, as a hidden column is hidden from everyone', async () => {
    const { editor, owner } = await openStudio()
    await owner.send('PATCH', `${USERS}/rows/2`, { salary: '7009.00', password: 'another password' })
    const paths = [
      USERS,
      `${USERS}/rows/2`,
      `${USERS}/export.csv`,
      `${USERS}/choices`,
      '/admin',
      '/admin/activity',
      `${USERS}/rows/2/history`,
    ]
    for (const path of paths) {
      const seen = async (client) => (await client.html(path)) + (await (await client.get(path)).text())
      expect(await seen(editor)).not.toMatch(/salary|700\d\.00/i)
      expect(await seen(owner)).not.toMatch(/argon|another password|hidden note|"notes"/)
    }
    expect((await owner.json(`${USERS}/rows/2`)).record).toEqual({
      id: 2,
      email: 'editor@example.com',
      role: 'editor',
      salary: '7009.00',
      banned: false,
    })
    for (const query of [
      '?sort=salary',
      '?filter[salary][from]=1',
      '?columns=salary',
      '/export.csv?columns=notes',
      '/choices?column=password',
    ])
      expect([query, await statusOf(editor.get(USERS + query))]).toEqual([query, 400])
    expect(await owner.rows(`${USERS}?q=hidden`)).toEqual([])
  })

  it('keeps it from being set, by JSON, a form or an import', async () => {
    const { editor, owner } = await openStudio()
    const path = `${PROJECTS}/rows/2`
    const { record } = await editor.json(path)
    expect(await statusOf(editor.send('PATCH', path, record))).toBe(200)
    expect(
      (await editor.send('PATCH', path, { budget: '1.00', created_at: '2020-01-01T00:00:00Z', id: 9 })).body.errors,
    ).toEqual({
      budget: ['Budget cannot be changed.'],
      created_at: ['Created at cannot be changed.'],
      id: ['Id cannot be changed.'],
    })
    expect(await statusOf(editor.form(path, { _method: 'PATCH', budget: '1.00' }))).toBe(422)
    expect((await editor.csv(PROJECTS, 'id,budget\n2,1.00')).body.faults).toMatchObject([{ row: 2, column: 'budget' }])
    expect(await editor.html(`${path}/edit`)).not.toContain('name="budget"')
    expect((await owner.send('PATCH', `${USERS}/rows/2`, { notes: 'mine' })).body.errors).toEqual({
      notes: ['Notes is not a known field.'],
    })
    expect((await owner.json(path)).record).toEqual(record)
  })
})

describe('a rule for a resource or a page', () => {
  it('makes it look as if it were not there', async () => {
    const { owner } = await openStudio({
      resources: [resource(Task), resource(Tag), resource(Project, { can: { view: false } })],
    })
    expect((await owner.json('/admin')).resources.map(({ name }) => name)).toEqual(['tasks', 'tags'])
    for (const page of ['', '/rows/1', '/choices', '/export.csv'])
      expect(await statusOf(owner.get(PROJECTS + page))).toBe(404)
    expect((await owner.json('/admin/search?q=Harbour')).results).toEqual([])
    expect(await owner.html(`${TASKS}/rows/1/edit`)).not.toContain('Harbour')
    expect((await owner.send('PATCH', `${TASKS}/rows/3`, { project_id: 1 })).body.errors).toEqual({
      project_id: ['Project cannot be changed.'],
    })

    const { editor } = await openStudio({ can: { activity: false, options: false, jobs: false } })
    for (const page of ['options', 'jobs', 'activity', 'pages/reports']) {
      expect(await statusOf(editor.get(`/admin/${page}`))).toBe(404)
      expect(await editor.html('/admin')).not.toContain(`href="/admin/${page}"`)
    }
    expect(await statusOf(editor.get(`${TASKS}/rows/1/history`))).toBe(403)
  })
})
