import { connect, sql } from 'corvel/database'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { eachEngine } from '../support/engines.js'
import { chromiumPath } from '../support/environment.js'
import { openDiscovered, picture } from './open-studio.js'

// What other programs leave in a database. `raw` reads a column with nothing lost.
const SCHEMAS = {
  sqlite: {
    raw: (name) => `quote(${name})`,
    script: [
      `create table odd (id integer primary key, note text, count integer, price decimal(5,2), at datetime, day date, flag boolean, doc json, anything,
        kind text check (kind in ('a', 'b')), photo blob, twice integer generated always as (id * 2), "_method" text, "a[b]" text, "action" text, "elements" text, "删除" text)`,
      `insert into odd (id, note, count, price, at, day, flag, doc, anything, kind, photo) values
        (1, char(10) || 'a' || char(13, 10) || 'b' || char(13) || ' ', 'many', 1.239, '2026-01-01T10:00:00.123456+02:00', '01/02/2026', 2, '{"b": 1.0, "a": 12345678901234567890}', x'00ff', 'a', 'not a blob'),
        (2, '', 1.5, 'n/a', 1700000000, '2026-02-30', 'yes', 'not json', 7, null, x'00'),
        (3, 'a' || char(0) || 'b', 9007199254740993, 9e999, '2026-01-01', '2026-01-01 10:00', 1, 'null', 1.0, 'b', null),
        (4, x'ff00', x'01', null, '2026-01-01 24:00', '0000-01-01', 0, x'01', '', null, 5)`,
      'create table moments (at datetime, tag, note text, primary key (at, tag))',
      "insert into moments values ('2026-01-01T10:00:00Z', 1, 'a'), ('2026-01-01 10:00:00.123456', 'x', 'b')",
      "create trigger guard before update on odd when new.note = 'forbidden' begin select raise(abort, 'Not that note'); end",
    ],
  },
  postgres: {
    raw: (name) => `${name}::text`,
    script: [
      "create type mood as enum ('a', 'b'); create domain positive as integer check (value > 0)",
      `create table odd (id integer generated always as identity primary key, note text, count positive, price numeric, at timestamptz, day date, doc json, kind mood, moods mood[],
        tags text[], grid integer[], span interval, address inet, spot point, cash money, ratio real, fixed char(4), page xml, photo bytea, twice integer generated always as (id * 2) stored,
        "_method" text, "a[b]" text, "action" text, "elements" text, "删除" text)`,
      String.raw`insert into odd (note, count, price, at, day, doc, kind, moods, tags, grid, span, address, spot, cash, ratio, fixed, page, photo) values
        (E'\na\r\nb\r ', 1, 1.2300, '2026-01-01 10:00:00.123456+02', '0044-03-15 BC', '{"b": 1.0,  "a": 12345678901234567890}', 'a', '{a,b}', '{"a b",NULL,"NULL","\""}', '{{1,2},{3,4}}', '1 day', '10.0.0.1', '(1,2)', 1.5, 0.1, 'ab', '<a/>', '\x00'),
        ('', null, 'NaN', 'infinity', 'infinity', 'null', null, '{}', '{}', '[2:3]={1,2}', null, null, null, null, 'NaN', '', null, ''),
        (null, null, 1e40, '12026-01-01', '12026-01-01', '"text"', 'b', null, null, null, null, null, null, null, 'Infinity', null, null, null)`,
      'create table moments (at timestamp, tag inet, note text, primary key (at, tag))',
      "insert into moments values ('2026-01-01 10:00:00', '10.0.0.1', 'a'), ('2026-01-01 10:00:00.123456', '10.0.0.0/8', 'b')",
      `create function guard() returns trigger language plpgsql as $$ begin raise 'Not that note'; end $$;
        create trigger guard before update on odd for each row when (new.note = 'forbidden') execute function guard()`,
    ],
  },
  mysql: {
    raw: (name) => `hex(concat(${name}))`,
    script: [
      `create table odd (id int unsigned auto_increment primary key, note text, count bigint unsigned, price decimal(30,10), at datetime(6), day date, flag tinyint(1), doc json, kind enum('a', 'b'),
        kinds set('a', 'b'), bits bit(8), one bit(1), clock time(3), yr year, spot point, ratio float, photo blob, twice int as (yr * 2), _method text, \`a[b]\` text, action text, elements text, 删除 text)`,
      String.raw`set statement sql_mode = '' for insert into odd (note, count, price, at, day, flag, doc, kind, kinds, bits, one, clock, yr, spot, ratio, photo) values
        ('\na\r\nb\r ', 18446744073709551615, 1.5, '2026-01-01 10:00:00.123456', '2026-01-01', 2, '{"b": 1.0,  "a": 12345678901234567890}', 'a', 'a,b', b'101', 1, '-838:59:59', 2026, point(1, 2), 0.1, x'00'),
        ('a\0b', null, null, '0000-00-00', '0000-00-00', 0, 'null', 'nope', '', null, 0, null, 0, null, null, ''),
        ('', null, null, null, '2026-00-00', null, null, null, null, null, null, null, null, null, null, null)`,
      'create table moments (at datetime(6), tag time, note text, primary key (at, tag))',
      "insert into moments values ('2026-01-01 10:00:00', '01:00', 'a'), ('2026-01-01 10:00:00.123456', '02:00', 'b')",
      "create trigger guard before update on odd for each row if new.note = 'forbidden' then signal sqlstate '45000' set message_text = 'Not that note'; end if",
    ],
  },
}

const ODD = '/admin/data/odd'

eachEngine('odd values', (engine) => {
  const { raw, script } = SCHEMAS[engine.name]
  const audit = connect('sqlite::memory:')
  const start = () => openDiscovered(engine.db, audit)
  const stored = async () => {
    const { columns } = await engine.db.schema.describe('odd')
    const quote = engine.name === 'mysql' ? '`' : '"'
    return engine.db.select(
      sql.raw(
        `select ${columns.map(({ name }, index) => `${raw(quote + name + quote)} as c${index}`)} from odd order by id`,
      ),
    )
  }
  afterAll(() => audit.close())
  beforeAll(async () => {
    for (const statement of script) await engine.db.execute(sql.raw(statement))
    await engine.db.execute(sql`create view seen as select id, note, at from odd`)
    await engine.db.execute(sql`create table keyless (note text)`)
    await engine.db.table('keyless').insert({ note: 'a' })
  })

  it('are shown on every page, sorted and filtered, with never a 500', async () => {
    const { get, json, logs } = await start()
    const paths = ['/admin', '/admin/search?q=a', '/admin/search?q=1']
    for (const { url, columns } of (await json('/admin')).resources) {
      const names = columns.map(({ name }) => encodeURIComponent(name))
      paths.push(
        url,
        `${url}?columns=${names.join('&columns=')}`,
        `${url}/export.csv`,
        `${url}/choices`,
        `${url}/calendar`,
        `${url}/gallery`,
        `${url}/new`,
      )
      for (const name of names)
        paths.push(
          `${url}?sort=-${name}`,
          `${url}?filter[${name}]=1`,
          `${url}?filter[${name}][null]=1`,
          `${url}/calendar?date=${name}`,
        )
    }
    for (const { id } of (await json(ODD)).records.data)
      for (const page of ['', '/edit']) expect((await get(`${ODD}/rows/${id}${page}`, 'text/html')).status).toBe(200)
    for (const path of paths) expect([path, (await get(path, 'text/html')).status < 500]).toEqual([path, true])
    expect(logs).toEqual([])
  })

  it('survive being sent back as JSON, and being exported and imported', async () => {
    const { rows, send, csv, bytes } = await start()
    const before = await stored()
    for (const record of await rows(ODD))
      expect(await send('PATCH', `${ODD}/rows/${record.id}`, record)).toMatchObject({ status: 200 })
    for (const table of [ODD, '/admin/data/moments'])
      expect(await csv(table, await bytes(`${table}/export.csv`))).toMatchObject({ status: 200, body: { created: 0 } })
    expect(await stored()).toEqual(before)
  })

  describe.skipIf(!chromiumPath)('in Chromium', () => {
    const open = useBrowser()

    it.each([true, false])('survive a form that is saved untouched, with JavaScript %s', async (javaScriptEnabled) => {
      const { url, rows } = await start()
      const page = await open({ javaScriptEnabled })
      const before = await stored()
      const save = async (id, fill) => {
        await page.goto(`${url}${ODD}/rows/${id}/edit`)
        await fill?.()
        await page.getByRole('button', { name: 'Save' }).click()
        await page.getByText('Saved “').waitFor()
      }
      for (const { id } of await rows(ODD)) await save(id)
      expect(await stored()).toEqual(before)

      const names = ['_method', 'a[b]', 'action', 'elements', '删除']
      const fillAll = (text) => async () => {
        for (const name of names) await page.getByLabel(name, { exact: true }).fill(text)
      }
      await save(1, fillAll('DELETE'))
      expect((await rows(ODD))[0]).toMatchObject(Object.fromEntries(names.map((name) => [name, 'DELETE'])))
      await save(1, fillAll(''))
      expect([await stored(), page.complaints]).toEqual([before, []])
    })
  })

  it('can be in a key: microseconds, and types of the engine’s own', async () => {
    const { html, send } = await start()
    const links = new Set((await html('/admin/data/moments')).match(/\/admin\/data\/moments\/rows\/[^"/]+(?=")/g))
    for (const link of links) expect((await send('PATCH', link, { note: 'reached' })).status).toBe(200)
    expect(await engine.db.table('moments').pluck('note')).toEqual(['reached', 'reached'])
  })

  it('are read-only in a view, a table with no key, and a computed column', async () => {
    const { send, csv, rows } = await start()
    for (const table of ['/admin/data/seen', '/admin/data/keyless']) {
      expect((await rows(table)).length).toBeGreaterThan(0)
      expect([(await send('POST', table, { note: 'b' })).status, (await csv(table, 'note\nb')).status]).toEqual([
        403, 403,
      ])
    }
    expect((await send('PATCH', `${ODD}/rows/1`, { twice: 9, doc: {} })).body.errors).toEqual({
      twice: ['twice cannot be changed.'],
      doc: ['doc cannot be changed.'],
    })
  })

  it('can be edited where the engine takes them, and are refused in its words where it does not', async () => {
    const { send, get, form } = await start()
    const patch = (values) => send('PATCH', `${ODD}/rows/2`, values)
    const good = {
      sqlite: { anything: 'text' },
      postgres: { tags: ['x,y', null], grid: [[5]], span: '02:00:00', moods: '{b}', count: 3 },
      mysql: { kinds: 'b', clock: '10:00:00.500' },
    }[engine.name]
    const values = { ...good, kind: 'b', photo: (await picture('red')).toString('base64') }
    expect((await patch(values)).body.record).toMatchObject(values)
    expect((await get(`${ODD}/rows/2/file?column=photo`)).headers.get('content-type')).toBe('image/png')
    expect((await get(`${ODD}/rows/1/file?column=photo`)).headers.get('content-type')).not.toMatch(/image|html/)

    const bad = {
      sqlite: [],
      postgres: [{ count: -1 }, { address: 'nowhere' }, { grid: '{x}' }, { spot: {} }],
      mysql: [{ kinds: 'z' }, { count: '-1' }, { clock: 'noon' }],
    }[engine.name]
    for (const values of [
      ...bad,
      { kind: 'z' },
      { at: '2026-01-01T10:00:00.123456Z' },
      { photo: '%' },
      { note: ['a'] },
    ])
      expect([values, (await patch(values)).status]).toEqual([values, 422])
    expect(await patch({ note: 'forbidden' })).toMatchObject({
      status: 422,
      body: { message: expect.stringContaining('Not that note') },
    })
    expect(await (await form(`${ODD}/rows/2`, { _method: 'PATCH', note: 'forbidden' })).text()).toMatch(
      /Not that note.*forbidden/s,
    )
  })
})
