import { column, connect, sql } from 'corvel/database'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { eachEngine, statementsOf } from '../support/engines.js'
import { openDiscovered } from './open-studio.js'

const PARENTS = 30_000
const ITEMS = '/admin/data/items'

eachEngine('the admin’s lists', (engine) => {
  const audit = connect('sqlite::memory:')
  const start = () => openDiscovered(engine.db, audit)
  afterAll(() => audit.close())
  beforeAll(async () => {
    const { db } = engine
    await db.schema.create('parents', { id: column.id(), name: column.string() })
    await db.table('parents').insert(Array.from({ length: PARENTS }, (_, index) => ({ name: `Parent ${index + 1}` })))
    if (engine.name !== 'sqlite')
      await db.execute(engine.name === 'mysql' ? sql`analyze table parents` : sql`analyze parents`)
    await db.schema.create('items', {
      id: column.id(),
      name: column.string(),
      parent_id: column.integer().references('parents'),
      price: column.decimal(),
      made_at: column.instant(),
      sold_on: column.date().nullable(),
      size: column.enum(['s', 'm']),
      is_new: column.boolean(),
    })
    await db.table('items').insert(
      Array.from({ length: 100 }, (_, index) => ({
        name: `Item ${index + 1}`,
        parent_id: PARENTS - index,
        price: `${index + 1}.50`,
        made_at: new Date(Date.UTC(2026, 0, 1, index)),
        sold_on: index < 3 ? `2026-02-0${index + 1}` : null,
        size: index % 10 ? 's' : 'm',
        is_new: index < 7,
      })),
    )
  })

  it('filter by the type of each column, with ranges', async () => {
    const { json, get } = await start()
    const totals = {
      'filter[price][from]=9.5&filter[price][to]=20': 11,
      'filter[made_at][from]=2026-01-02&filter[made_at][to]=2026-01-03': 48,
      'filter[made_at][to]=2026-01-01T05:00:00Z': 6,
      'filter[sold_on][from]=2026-02-02': 2,
      'filter[sold_on][null]=1': 97,
      'filter[sold_on][null]=0': 3,
      'filter[size]=m&filter[is_new]=false': 9,
      'filter[name][contains]=M 9': 11,
      'filter[id]=1&filter[id]=2&filter[name]=': 2,
      'filter[size]=huge': 0,
      'filter[id][from]=99999999999': 0,
      'filter[id][to]=99999999999': 100,
      'q=tem 1&filter[is_new]=true': 1,
    }
    for (const [query, total] of Object.entries(totals))
      expect([query, (await json(`${ITEMS}?${query}`)).records.meta.total]).toEqual([query, total])
    for (const query of ['filter[price][from]=cheap', 'filter[price][contains]=1', 'filter[price][near]=1'])
      expect((await get(`${ITEMS}?${query}`)).status).toBe(400)
    expect((await json(`${ITEMS}?columns=price&columns=name&sort=-price&perPage=1`)).records.data).toEqual([
      { price: '100.50', name: 'Item 100' },
    ])
  })

  it('name related records in a fixed number of queries', async () => {
    const { html } = await start()
    expect(await html(ITEMS)).toContain(`<a href="/admin/data/parents/rows/${PARENTS}">Parent ${PARENTS}</a>`)
    for (const perPage of [2, 100])
      expect(await statementsOf(engine.db, () => html(`${ITEMS}?perPage=${perPage}`))).toHaveLength(3)
  })

  it('give a labelled estimate for a huge table, and still reach its last page', async () => {
    const { json, html } = await start()
    const path = '/admin/data/parents'
    const counts = (await statementsOf(engine.db, () => json(path))).filter((text) => /count\(/.test(text))
    expect(counts.filter((text) => !/limit/.test(text))).toEqual([])
    const { count } = await json(path)
    expect([count.precision, Math.abs(count.total / PARENTS - 1) < 0.3]).toEqual(['about', true])
    expect(await html(path)).toMatch(/1–20 of about \d\d,\d00 records/)
    expect(await html(`${path}?q=parent`)).toContain('1–20 of more than 10,000 records')
    expect((await json(`${path}?count=exact`)).count).toEqual({ total: PARENTS, precision: 'exact' })
    const [middle, last] = [await json(`${path}?q=parent&page=700`), await json(`${path}?q=parent&page=1500`)]
    expect([middle.records.links.next !== null, last.records.links.next, last.records.data.at(-1).id]).toEqual([
      true,
      null,
      PARENTS,
    ])
    expect([await engine.db.schema.estimateRows('nope')]).toEqual([null])
  })

  it('offer a picker a page at a time, with the current value always among its choices', async () => {
    const { json, html } = await start()
    const form = await html(`${ITEMS}/rows/1/edit`)
    expect(form).toMatch(
      new RegExp(
        `<option selected value="${PARENTS}">Parent ${PARENTS}<|<option value="${PARENTS}" selected>Parent ${PARENTS}<`,
      ),
    )
    expect(form.match(/<option/g).length).toBeLessThan(60)
    const pages = await Promise.all(
      [1, 2, 3].map((page) => json(`/admin/data/parents/choices?column=id&q=Parent 299&page=${page}`)),
    )
    expect(pages.map(({ choices, hasMore }) => [choices.length, hasMore])).toEqual([
      [50, true],
      [50, true],
      [11, false],
    ])
  })

  it('export every row that matches, in the list’s order', async () => {
    const { bytes } = await start()
    const ids = async (query) =>
      String(await bytes(`/admin/data/parents/export.csv?${query}`))
        .trim()
        .split('\r\n')
        .slice(1)
        .map((line) => Number.parseInt(line, 10))
    expect(await ids('sort=-id&page=3&perPage=5')).toEqual(
      Array.from({ length: PARENTS }, (_, index) => PARENTS - index),
    )
    expect(await ids('q=Parent 1&sort=-name')).toEqual(
      await engine.db.table('parents').whereContains('name', 'Parent 1').orderBy('name', 'desc').pluck('id'),
    )
    expect(await ids('q=nothing')).toEqual([])
  })
})
