import { column, sql } from 'corvel/database'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { eachEngine } from '../support/engines.js'
import { startAdmin } from '../support/processes.js'

const ODD = 'a.b as "c" <i>'
const KEYS = ['a,b', 'x/y', '100%', '..', '', 'é ?#']

eachEngine('corvel admin on an unknown database', (engine) => {
  let admin
  beforeAll(async () => {
    const { db } = engine
    const text = column.string().nullable()
    await db.schema.create(ODD, {
      code: column.string(20).primary(),
      save: text,
      constructor: text,
      'x.y->z': text,
      toString: text,
      api_token: text,
    })
    await db
      .table(sql.table(ODD))
      .insert(KEYS.map((code) => ({ code, save: '<script>', 'x.y->z': code, api_token: 'hush' })))
    await db.schema.create(
      'pairs',
      { second: column.integer(), first: column.integer(), big: column.bigint(), bytes: column.binary() },
      (table) => table.primary(['first', 'second']),
    )
    await db.table('pairs').insert({ first: 1, second: 2, big: 2n ** 60n, bytes: Buffer.from('hi') })
    await db.execute(sql`create view keyless as select big from pairs`)
    admin = await startAdmin(engine.url)
  })
  afterAll(() => admin?.stop())

  const odd = `/admin/data/${encodeURIComponent(ODD)}`

  it('keeps names and values as text', async () => {
    const { records } = await admin.json(`${odd}?sort=-${encodeURIComponent('x.y->z')}&filter[code]=x/y`)
    expect(Object.entries(records.data[0])).toEqual([
      ['code', 'x/y'],
      ['save', '<script>'],
      ['constructor', null],
      ['x.y->z', 'x/y'],
      ['toString', null],
    ])
    expect(await admin.html(odd)).not.toMatch(/<script>|<i>/)
  })

  it('links to every record, whatever its key holds', async () => {
    const links = Array.from(
      (await admin.html(odd)).matchAll(/href="([^"]*\/rows\/[^"]*)" class="icon-button"/g),
      ([, link]) => link,
    )
    const codes = await Promise.all(links.map(async (link) => (await admin.json(link)).record.code))
    expect(codes.sort()).toEqual([...KEYS].sort())
  })

  it('hides a secret from lists, sorts, filters and searches', async () => {
    expect(await admin.html(odd)).not.toContain('hush')
    expect((await admin.json(`${odd}?q=hush`)).records.meta.total).toBe(0)
    for (const query of ['sort=api_token', 'filter[api_token]=hush'])
      expect((await admin.get(`${odd}?${query}`)).status).toBe(400)
  })

  it("takes a key's parts in the key's own order", async () => {
    expect((await admin.json('/admin/data/pairs/rows/1,2')).record).toEqual({
      first: 1,
      second: 2,
      big: '1152921504606846976',
      bytes: 'aGk=',
    })
  })

  it('lists a view, which has no record pages', async () => {
    expect((await admin.json('/admin/data/keyless')).records.meta.total).toBe(1)
    expect(await admin.html('/admin/data/keyless')).not.toContain('/rows/')
    expect((await admin.get('/admin/data/keyless/rows/1')).status).toBe(404)
  })
})
