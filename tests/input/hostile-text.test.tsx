import { json, Mail, redirect, route, view } from 'corvel'
import { column, connect, sql } from 'corvel/database'
import { parse } from 'csv-parse/sync'
import { Parser } from 'htmlparser2'
import { describe, expect, it, onTestFinished } from 'vitest'
import { openDiscovered } from '../admin/open-studio.js'
import { boot, rawRequest, serve } from '../support/apps.js'
import { eachEngine } from '../support/engines.js'
import { startScript } from '../support/processes.js'
import { startSmtp } from '../support/smtp.js'

// Each would add something called "evil" if it were taken for code.
const HOSTILE = [
  "'); create table evil (a int); --",
  '"`; create table evil (a int); #',
  "\\'; create table evil (a int); /*",
  '<evil>"><evil evil=\'',
  '</textarea></script></title><evil>',
  'a\r\nevil: 1\r\n\r\n<evil>',
  '=evil()',
  '\n{"level":60,"msg":"evil"}\u001b[2J',
  '$1 ? %s $& {0}',
]

function evilIn(html) {
  const found = []
  const note = (name) => name.startsWith('evil') && found.push(name)
  new Parser({ onopentagname: note, onattribute: note }).end(html)
  return found
}

eachEngine('hostile text', (engine) => {
  it('stays text in SQL, pages and CSV, as a value and as the name of a table or a column', async () => {
    const [{ db }, audit] = [engine, connect('sqlite::memory:')]
    onTestFinished(() => audit.close())
    for (const name of HOSTILE) await db.schema.create(name, { id: column.id(), [name]: column.text() })
    const admin = await openDiscovered(db, audit)

    for (const text of HOSTILE) {
      const [part, list] = [encodeURIComponent(text), `/admin/data/${encodeURIComponent(text)}`]
      expect(await admin.send('POST', list, { [text]: text })).toMatchObject({ status: 201 })
      expect(await db.table(sql.table(text)).where(sql.column(text), text).get()).toEqual([{ id: 1, [text]: text }])
      expect(await admin.rows(`${list}?q=${part}&sort=${part}`)).toEqual([{ id: 1, [text]: text }])
      for (const path of [`${list}?q=${part}`, `${list}/rows/1`, `${list}/rows/1/edit`, `${list}/import`]) {
        const reply = await admin.get(path, 'text/html')
        expect([path, reply.status, evilIn(await reply.text())]).toEqual([path, 200, []])
      }

      const exported = await admin.get(`${list}/export.csv`)
      const file = Buffer.from(await exported.arrayBuffer())
      const cell = /^[=\n]/.test(text) ? `'${text}` : text
      expect([exported.headers.get('evil'), parse(file, { bom: true })]).toEqual([
        null,
        [
          ['id', cell],
          ['1', cell],
        ],
      ])
    }
    for (const path of ['/admin', '/admin/activity', '/admin/search?q=evil'])
      expect([path, evilIn(await admin.html(path))]).toEqual([path, []])
    expect(await db.schema.has('evil')).toBe(false)
  })
})

describe.each(HOSTILE)('the text %j', (text) => {
  it('adds no header as a cookie, a target, a header or the name of a file', async () => {
    const routes = [
      route.get('/cookie', () => json({}).withCookie('name', text)),
      route.get('/target', () => redirect(`/search?q=${text}`)),
      route.get('/header', () => json({}).withHeader('x-name', text)),
      route.get('/download', () => json({}).download(text)),
    ]
    const { port } = await serve({ routes, env: 'production' })
    for (const path of ['/cookie', '/target', '/header', '/download']) {
      const reply = await rawRequest(port, `GET ${path}`)
      const isRefused = path === '/header' && /[\r\n]/.test(text)
      expect([path, reply.slice(9, 12)]).toEqual([path, isRefused ? '500' : path === '/target' ? '302' : '200'])
      expect(reply).not.toMatch(/^evil|^<evil/im)
    }
  })

  it('stays text in a page as the name of an upload', async () => {
    const Page = ({ name }) => <p title={name}>{name}</p>
    const { request } = await serve({ routes: [route.post('/', ({ body }) => view(Page, { name: body.file.name }))] })
    const body = new FormData()
    body.set('file', new File(['a'], `${text}.txt`))
    const html = await (await request('/', { method: 'POST', body })).text()
    expect([html.includes('.txt</p>'), evilIn(html)]).toEqual([true, []])
  })

  it('stays text in mail as a name, a subject, a body and the name of an attachment', async () => {
    const { mail, received } = await startSmtp()
    const app = await boot({ mail })
    const attachments = [{ filename: text, content: 'a' }]
    await app.run(() =>
      Mail.send({ to: { name: text, address: 'a@example.com' }, subject: text, html: <p>{text}</p>, attachments }),
    )
    const [{ recipients, headers, html, attachments: got }] = received
    expect([recipients, headers.filter(({ key }) => key.includes('evil')), evilIn(html), got.length]).toEqual([
      ['a@example.com'],
      [],
      [],
      1,
    ])
  })
})

it('keeps hostile text to one line of the log, as a message, a detail and the name of a detail', async () => {
  const script = `
    import { Logger } from 'corvel'
    for (const text of ${JSON.stringify(HOSTILE)}) new Logger().error(text, { [text]: text, err: new Error(text) })`
  const { stdout } = await startScript(script).ended
  expect(stdout).not.toContain('\u001b')
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject(HOSTILE.map((text) => ({ level: 50, msg: text, [text]: text })))
})
