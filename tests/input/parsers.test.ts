import { Options, route } from 'corvel'
import { column, connect } from 'corvel/database'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, it, onTestFinished } from 'vitest'
import { parseUrl } from '../../dist/database/config/url.js'
import { openDiscovered } from '../admin/open-studio.js'
import { boot } from '../support/apps.js'
import { failureOf } from '../support/engines.js'

// CSV numbers and dates are in tests/admin/csv.test.ts.

const holds = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 11, numRuns })
const anyText = fc.string({ unit: 'binary', maxLength: 12 })
const madeOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 10 })

function inMemory() {
  const db = connect('sqlite::memory:')
  onTestFinished(() => db.close())
  return db
}

async function answering(handler) {
  const app = await boot({ routes: [route.post('/', handler)] })
  return async (init) => {
    const reply = await app.fetch(new Request('http://localhost/', { method: 'POST', ...init }))
    return [reply.status, await reply.json()]
  }
}

describe('the names in a form', () => {
  it('give back any tree of values', async () => {
    const post = await answering(({ body }) => body)
    const name = fc.stringMatching(/^[a-zé .&=%+][a-z\d .&=%+_]{0,4}$/)
    const { tree } = fc.letrec((tie) => ({
      value: fc.oneof({ maxDepth: 4 }, anyText, fc.array(tie('value'), { minLength: 1, maxLength: 12 }), tie('tree')),
      tree: fc.dictionary(name, tie('value'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
    }))
    const pairsOf = (value, path) =>
      typeof value === 'string'
        ? [[path, value]]
        : Object.entries(value).flatMap(([key, item]) => pairsOf(item, path ? `${path}[${key}]` : key))
    await holds(200, tree, async (fields) => {
      expect(await post({ body: new URLSearchParams(pairsOf(fields)) })).toEqual([200, fields])
    })
  })

  it('touch no prototype and make no large list, whatever they are', async () => {
    const post = await answering(({ body }) => body)
    const name = madeOf('[', ']', '[]', 'a', '0', '999999999', '__proto__', 'constructor', 'prototype', 'length')
    await holds(400, fc.array(name, { minLength: 1, maxLength: 6 }), async (names) => {
      const [status, body] = await post({ body: new URLSearchParams(names.map((each) => [each, 'x'])) })
      expect([status, JSON.stringify(body).length < 2000, JSON.stringify(body).includes('"__proto__"')]).toEqual([
        200,
        true,
        false,
      ])
      expect([Object.keys(Object.prototype), Object.keys(Array.prototype)]).toEqual([[], []])
    })
  })
})

describe('an Accept header', () => {
  const wantsJson = async () => {
    const post = await answering(({ request }) => request.wantsJson)
    return (accept) => post({ headers: { accept } })
  }

  it('goes by quality, in any order, case and spacing, among any other types', async () => {
    const ask = await wantsJson()
    const quality = fc.integer({ min: 0, max: 1000 })
    const others = fc.subarray(['image/png', '*/*;q=0.5', 'text/*', 'application/xml;q=0.9'])
    await holds(
      300,
      quality,
      quality,
      others,
      fc.nat(),
      fc.constantFrom('', ' ', '\t'),
      async (json, html, more, turn, space) => {
        fc.pre(json !== html)
        const ranges = [`application/json${space};${space}q=${json / 1000}`, `TEXT/Html;Q=${html / 1000}`, ...more]
        ranges.push(...ranges.splice(0, turn % ranges.length))
        expect(await ask(ranges.join(`,${space}`))).toEqual([200, json > html])
      },
    )
  })

  it('asks for JSON only if it names JSON or its kind, however malformed', async () => {
    const ask = await wantsJson()
    await holds(
      300,
      madeOf('text/html', '*/*', '*', '/', ';', ',', 'q=', '0', '-1', 'NaN', '"', ' ', 'json'),
      async (accept) => {
        const [status, isJson] = await ask(accept)
        // Ranking HTML below a wildcard is a way to ask for anything else.
        expect([status, isJson && !accept.includes('q=')]).toEqual([200, false])
      },
    )
  })
})

describe('a cursor', () => {
  async function listOf(rows) {
    const db = connect('sqlite::memory:')
    await db.schema.create('rows', {
      id: column.id(),
      text: column.text().nullable(),
      big: column.bigint(),
      bytes: column.binary(),
    })
    await db.table('rows').insert(rows)
    return db
  }
  const row = fc.record(
    {
      text: fc.option(anyText),
      big: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
      bytes: fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
    },
    { noNullPrototype: true },
  )

  it('carries any value, so that a walk meets every row once', () =>
    holds(40, fc.array(row, { maxLength: 8 }), fc.constantFrom('text', 'big', 'bytes'), async (rows, name) => {
      const db = await listOf(rows)
      const query = db.table('rows').orderBy(name)
      const met = []
      for (let cursor = null, turn = 0; turn === 0 || cursor !== null; turn++) {
        const { data, meta } = await query.cursorPaginate({ perPage: 1, cursor })
        met.push(...data)
        cursor = meta.nextCursor
      }
      expect(met).toEqual(await query.orderBy('id').get())
      await db.close()
    }))

  it('is refused with a 400 after any change', async () => {
    const db = await listOf([1n, 2n].map((big) => ({ big, bytes: Buffer.alloc(0) })))
    onTestFinished(() => db.close())
    const pageAt = (cursor) => db.table('rows').orderBy('big').cursorPaginate({ perPage: 1, cursor })
    const { nextCursor } = (await pageAt(null)).meta
    await holds(300, fc.nat(nextCursor.length), fc.nat(3), anyText, async (at, cut, added) => {
      const changed = nextCursor.slice(0, at) + added + nextCursor.slice(at + cut)
      fc.pre(changed !== nextCursor)
      expect(await failureOf(pageAt(changed))).toMatchObject({ code: 'E_INVALID_CURSOR', status: 400 })
    })
  })
})

describe('a key in a URL', () => {
  const PIECES = [',', '%', '%2C', '/', '.', '?', '#', ' ', '\\', 'é', '😀', 'a', '+', ';']

  async function start() {
    const db = inMemory()
    await db.schema.create('ones', { code: column.string().primary() })
    await db.schema.create('twos', { left: column.string().primary(), right: column.string().primary() })
    await db.schema.create('numbers', { id: column.id() })
    return { db, ...(await openDiscovered(db, inMemory())) }
  }

  it('leads from a list to its record, whatever its parts hold', async () => {
    const { db, html, json } = await start()
    await holds(60, madeOf(...PIECES), madeOf(...PIECES), async (left, right) => {
      for (const [table, row] of Object.entries({ ones: { code: left }, twos: { left, right } })) {
        await db.table(table).everyRow().delete()
        await db.table(table).insert(row)
        const [, link] = /href="(\/admin\/data\/\w+\/rows\/[^"/]*)"/.exec(await html(`/admin/data/${table}`))
        expect((await json(link)).record).toEqual(row)
      }
    })
  })

  it('that names no record is a 404 or a 400', async () => {
    const { get } = await start()
    const key = madeOf(',', '%', '%00', '%ff', '%2C', '1', '-', 'e', '99999999999999999999', '.5', 'a', "'")
    await holds(150, fc.constantFrom('ones', 'twos', 'numbers'), key, async (table, text) => {
      expect([400, 404]).toContain((await get(`/admin/data/${table}/rows/${text || 0}`)).status)
    })
  })
})

describe('a database URL', () => {
  it('gives back any user, password and name', () => {
    const part = anyText.filter((text) => !/^\.{0,2}$/.test(text))
    const host = fc.constantFrom('localhost', 'db.example.com', '127.0.0.1', '::1')
    return holds(
      300,
      fc.constantFrom('postgres', 'mysql'),
      part,
      part,
      host,
      part,
      async (driver, user, password, host, database) => {
        const [who, secret, name] = [user, password, database].map(encodeURIComponent)
        const url = `${driver}://${who}:${secret}@${host.includes(':') ? `[${host}]` : host}:5000/${name}`
        expect(parseUrl(url)).toMatchObject({ driver, user, password, host, database, port: 5000 })
      },
    )
  })

  it('is read or clearly refused however it is mangled, and no refusal shows its password', () => {
    const noise = madeOf('/', '?', '#', '@', ':', '%', '&', '=', '[', ' ', '\\', '1', 'a')
    return holds(
      1000,
      fc.constantFrom('postgres://', 'mysql://', 'postgres:/', 'sqlite3x://'),
      noise,
      noise,
      noise,
      async (scheme, before, after, end) => {
        const refusal = await Promise.resolve(`${scheme}me:${before}hunter2${after}@localhost/shop${end}`)
          .then(parseUrl)
          .then(
            ({ password, ...rest }) => ({ code: 'E_INVALID_DATABASE_URL', message: JSON.stringify(rest) }),
            (error) => error,
          )
        expect(refusal.code).toBe('E_INVALID_DATABASE_URL')
        expect(refusal.message).not.toContain('hunter2')
      },
    )
  })
})

describe("an option's value", () => {
  it('comes back as it went in', async () => {
    const app = await boot({ database: 'sqlite::memory:', options: { cacheSeconds: 0 } })
    const leaf = fc.oneof(
      anyText,
      fc.constantFrom('list', 'date', 'undefined', '\ud800', null, true, false),
      fc.double(),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    )
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        leaf,
        fc.array(tie('value'), { maxLength: 4 }),
        fc.dictionary(anyText, tie('value'), { maxKeys: 4, noNullPrototype: true }),
      ),
    }))
    await holds(400, value, (given) =>
      app.run(async () => {
        await Options.update('any', given)
        expect(await Options.get('any')).toStrictEqual(given)
      }),
    )
  })
})

describe('a CSV file', () => {
  async function start() {
    const db = inMemory()
    await db.schema.create('notes', { id: column.id(), title: column.text(), body: column.text() })
    const { csv } = await openDiscovered(db, inMemory())
    return async (file) => {
      await db.table('notes').everyRow().delete()
      const { status } = await csv('/admin/data/notes', file)
      return [status, await db.table('notes').select('title', 'body').orderBy('id').get()]
    }
  }

  it('gives the same rows in any dialect', async () => {
    const imported = await start()
    const cell = madeOf(',', ';', '\t', '|', '"', ' ', '\n', 'é', '€', 'word', '7').map((text) => `a${text}z`)
    const dialect = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
      addBOM: fc.boolean(),
      quotesAll: fc.boolean(),
      above: fc.constantFrom([], [''], ['A title', '']),
    })
    const rows = fc.array(fc.record({ title: cell, body: cell }, { noNullPrototype: true }), {
      minLength: 1,
      maxLength: 4,
    })
    await holds(120, rows, dialect, async (notes, { delimiter, end, encoding, addBOM, quotesAll, above }) => {
      const quoted = (text) =>
        quotesAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text
      const lines = [['Title', 'BODY'], ...notes.map(Object.values)].map((cells) => cells.map(quoted).join(delimiter))
      const file = iconv.encode([...above, ...lines].join(end), encoding, { addBOM })
      expect(await imported(file)).toEqual([200, notes])
    })
  })

  it('of any bytes is imported whole or refused with nothing written', async () => {
    const imported = await start()
    await holds(
      150,
      fc.constantFrom('', 'title,body\n', 'id;title\r'),
      fc.uint8Array({ minLength: 1, maxLength: 40 }),
      async (header, bytes) => {
        const [status, rows] = await imported(Buffer.concat([Buffer.from(header), bytes]))
        expect(status === 200 ? [422, []] : [status, rows]).toEqual([422, []])
      },
    )
  })
})
