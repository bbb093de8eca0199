import { render, route, view, web } from 'corvel'
import { column, sql } from 'corvel/database'
import { model } from 'corvel/orm'
import { cursorPaginate, Pagination, paginate, simplePaginate } from 'corvel/pagination'
import { beforeAll, describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { asJson, serve } from '../support/apps.js'
import { codeOf, eachEngine, failureOf, statementsOf } from '../support/engines.js'

async function walk(list, perPage) {
  const forwards = [await cursorPaginate(list, { perPage })]
  while (forwards.at(-1).meta.nextCursor)
    forwards.push(await cursorPaginate(list, { perPage, cursor: forwards.at(-1).meta.nextCursor }))
  const backwards = [forwards.at(-1)]
  while (backwards[0].meta.prevCursor)
    backwards.unshift(await cursorPaginate(list, { perPage, cursor: backwards[0].meta.prevCursor }))
  const [items, again] = [forwards, backwards].map((pages) => pages.flatMap(({ data }) => data))
  expect(again).toEqual(items)
  return items
}

describe('pages', () => {
  it('have data, meta and links, and can be iterated', async () => {
    const page = await paginate([1, 2, 3], { page: 1, perPage: 2, url: '/list?q=a+b&page=9' })
    expect([...page]).toEqual([1, 2])
    expect(page.toJSON()).toEqual({
      data: [1, 2],
      meta: { total: 3, perPage: 2, currentPage: 1, lastPage: 2, from: 1, to: 2 },
      links: { first: '/list?q=a+b&page=1', prev: null, next: '/list?q=a+b&page=2', last: '/list?q=a+b&page=2' },
    })
  })

  it('come from an adapter too', async () => {
    const adapter = { total: async () => 45, slice: async (offset, limit) => range(45).slice(offset, offset + limit) }
    expect((await paginate(adapter, { page: 3 })).data).toEqual([41, 42, 43, 44, 45])
    expect((await simplePaginate(adapter, { page: 2 })).links.next).toBe('?page=3')
    expect(await walk(adapter, 7)).toEqual(range(45))
    expect(await codeOf(paginate('text'))).toBe('E_NOT_PAGEABLE')
  })

  it('take their numbers from the request, and two can share it', async () => {
    const lists = async () => ({ a: await paginate(range(50)), b: await paginate(range(50), { parameter: 'b' }) })
    const { request } = await serve({ routes: [route.get('/lists', lists)] })
    const { a, b } = await (await request('/lists?tag[]=x&page=2&tag[]=y&b=3')).json()
    expect([a.data[0], b.data[0]]).toEqual([21, 41])
    expect([a.links.next, b.links.prev].map(decodeURI)).toEqual([
      '/lists?tag[]=x&page=3&tag[]=y&b=3',
      '/lists?tag[]=x&page=2&tag[]=y&b=2',
    ])
  })

  it('never link to another site', async () => {
    expect((await paginate(range(50), { url: '//other.example/' })).links.next).toBe('/other.example/?page=2')
  })
})

describe('<Pagination>', () => {
  const html = async (options, props) => render(Pagination, { of: await paginate(range(200), options), ...props })
  const numbers = async (...given) =>
    Array.from((await html(...given)).matchAll(/>(\d+)</g), ([, number]) => Number(number))

  it('slides a window of five numbers', async () => {
    expect([await numbers({ page: 1 }), await numbers({ page: 6 }), await numbers({ page: 10 })]).toEqual([
      [1, 2, 3, 4, 5],
      [4, 5, 6, 7, 8],
      [6, 7, 8, 9, 10],
    ])
    expect(await numbers({ page: 6 }, { window: 3 })).toEqual([5, 6, 7])
  })

  it('marks the current page, and escapes the address', async () => {
    const markup = await html({ url: '/"><x>?q="' })
    expect(markup.match(/aria-current="page">\d+/g)).toEqual(['aria-current="page">1'])
    expect(markup).not.toContain('<x>')
  })

  it('draws nothing for a lone page, and no numbers where nothing was counted', async () => {
    expect(render(Pagination, { of: await paginate([1]) })).toBe('')
    expect(render(Pagination, { of: await cursorPaginate(range(50)) }).match(/>\w+</g)).toEqual([
      '>Previous<',
      '>Next<',
    ])
  })
})

eachEngine('pages of a query', (engine) => {
  const events = () => engine.db.table('events')
  beforeAll(async () => {
    const precise = { sqlite: 'datetime', postgres: 'timestamptz(6)', mysql: 'datetime(6)' }[engine.name]
    await engine.db.schema.create('events', { id: column.id(), kind: column.integer().nullable() })
    await engine.db.execute(sql.raw(`alter table events add column at ${precise}`))
    await events().insert(
      range(130, (id) => ({ kind: id % 4 || null, at: id % 10 ? `2026-01-01 00:00:00.000${900 - (id % 9)}` : null })),
    )
  })

  it.each([
    [{ page: 'abc' }, 1, 20, 20],
    [{ page: -1, perPage: 0 }, 1, 20, 20],
    [{ page: '1.5', perPage: Number.NaN }, 1, 20, 20],
    [{ page: '9'.repeat(30) }, 1, 20, 20],
    [{ perPage: 1e9 }, 1, 100, 100],
    [{ perPage: 1e9, maxPerPage: 120 }, 1, 120, 120],
    [{ page: 2 ** 40 }, 2 ** 40, 20, 0],
  ])('take %j as page %i, of %i', async (options, currentPage, perPage, length) => {
    for (const page of [await events().paginate(options), await events().simplePaginate(options)]) {
      expect([page.meta.currentPage, page.meta.perPage, page.data.length]).toEqual([currentPage, perPage, length])
    }
  })

  it('are not counted when they are simple', async () => {
    expect(await statementsOf(engine.db, () => events().simplePaginate())).toEqual([
      expect.not.stringContaining('count'),
    ])
  })

  it('come from a model too', async () => {
    class Event extends model('events', { id: column.id() }, { connection: engine.db }) {}
    expect((await paginate(Event, { page: 7 })).data.map((event) => event instanceof Event && event.id)).toEqual(
      range(10, (step) => 120 + step),
    )
  })

  it.each(['asc', 'desc'])(
    'repeat and skip no row by cursor, over ties, NULLs and microseconds, %s',
    async (direction) => {
      for (const query of [
        events().orderBy('at', direction),
        events().orderBy('kind', direction).orderBy('at', 'desc'),
      ]) {
        expect(await walk(query, 7)).toEqual((await query.paginate({ perPage: 200, maxPerPage: 200 })).data)
      }
    },
  )

  it('walk long text and 32-bit floats by cursor', async () => {
    await engine.db.execute(
      sql.raw(
        `create table awkward (id int primary key, words varchar(500), ratio ${engine.name === 'mysql' ? 'float' : 'real'})`,
      ),
    )
    const awkward = engine.db.table('awkward')
    await awkward.insert(range(5, (id) => ({ id, words: 'x'.repeat(300) + (9 - id), ratio: 0.1 })))
    expect((await walk(awkward.orderBy('words'), 2)).map(({ id }) => id)).toEqual([5, 4, 3, 2, 1])
    expect(await walk(awkward.select('id', 'ratio').orderBy('ratio'), 2)).toEqual(
      range(5, (id) => ({ id, ratio: 0.1 })),
    )
  })

  it('walk groups by cursor', async () => {
    const groups = events().select('kind', sql`count(*)`.as('size')).groupBy('kind').orderBy('size')
    expect((await walk(groups, 1)).map(({ size }) => size)).toEqual([32, 32, 33, 33])
  })

  it('answer a tampered cursor with 400', async () => {
    const List = ({ page }) => <Pagination of={page} />
    const { request } = await serve({
      routes: [
        route.get('/', async () => view(List, { page: await events().orderBy('kind').cursorPaginate() })).use(web()),
      ],
    })
    const cursor = (await (await request('/', asJson)).json()).page.meta.nextCursor
    const status = async (text) => (await request(`/?cursor=${text}`)).status
    expect(
      await Promise.all(
        [cursor, `X${cursor.slice(1)}`, cursor.slice(0, -1), `${cursor}A`, 'nonsense', '%00'].map(status),
      ),
    ).toEqual([200, 400, 400, 400, 400, 400])
    expect(await failureOf(events().orderBy('at').cursorPaginate({ cursor }))).toMatchObject({
      code: 'E_INVALID_CURSOR',
      status: 400,
    })
  })
})
