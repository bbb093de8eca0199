import { column, connect } from 'corvel/database'
import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, it, onTestFinished } from 'vitest'
import { openDiscovered } from './open-studio.js'

const GOODS = '/admin/data/goods'

async function start() {
  const [db, audit] = [connect('sqlite::memory:'), connect('sqlite::memory:')]
  onTestFinished(() => Promise.all([db.close(), audit.close()]))
  await db.schema.create('goods', {
    id: column.id(),
    part_name: column.string().nullable(),
    code: column.string().nullable(),
    price: column.decimal(12, 3).nullable(),
    stock: column.integer().nullable(),
    made_on: column.date().nullable(),
    seen_at: column.instant().nullable(),
    is_new: column.boolean().nullable(),
    size: column.enum(['Small', 'Large']).nullable(),
    parent_id: column.integer().references('goods').nullable(),
  })
  const client = await openDiscovered(db, audit)
  /** What a file puts into the empty table, or else its refusal. */
  const imported = async (file, query) => {
    await db.table('goods').everyRow().delete()
    const { status, body } = await client.csv(GOODS, file, query)
    return status === 200 ? db.table('goods').orderBy('id').get() : { status, ...body }
  }
  return { ...client, db, imported }
}

const CLEAN = [
  ['id', 'part_name', 'code', 'price', 'stock', 'made_on', 'seen_at', 'is_new', 'size'],
  ['1', 'Crème “brûlée”, €', '007', '1234.5', '1200', '2026-03-25', '2026-03-25T14:05:00Z', 'true', 'Small'],
  ['2', 'Two\nlines; "quoted"', '1e5', '-0.25', '3', '2026-04-03', '2026-04-03T00:00:00Z', 'false', ''],
]

const written = (rows, delimiter = ',', end = '\n') =>
  rows
    .map((cells) =>
      cells
        .map((cell) => (/[\n"]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell))
        .join(delimiter),
    )
    .join('\n')
    .replaceAll('\n', end) + end
const withColumns = (changes) =>
  CLEAN.map((cells, row) => cells.map((cell, index) => (row > 0 && changes[CLEAN[0][index]]?.[row - 1]) || cell))
const text = written(CLEAN)

describe('a CSV file as people save it', () => {
  const variants = {
    'with a byte-order mark': `\ufeff${text}`,
    'in UTF-16': iconv.encode(text, 'utf-16le', { addBOM: true }),
    'in UTF-16, big-endian and with no mark': iconv.encode(text, 'utf-16be'),
    'in Windows-1252': iconv.encode(text, 'windows-1252'),
    'with tabs and CRLF': written(CLEAN, '\t', '\r\n'),
    'with CR and no last line end': written(CLEAN, ',', '\r').trimEnd(),
    'with every cell quoted': CLEAN.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()).join(
      '\n',
    ),
    'with a title, blank rows and a blank column': `sep=;\n"Goods, by id"\n\n${written(
      [CLEAN[0], CLEAN[1], ['', ''], [], CLEAN[2]].map((cells) => [...cells, '']),
      ';',
    )};;;\n`,
    'with other headings': written([
      ['ID', ' Part Name', 'CODE', 'Price', 'stock', 'madeOn', 'Seen-At', 'Is new', 'Size'],
      ...CLEAN.slice(1),
    ]),
    'with a space after each comma': text.replace(/,(?! €)/g, ', '),
    'with decimal commas': written(withColumns({ price: ['1.234,50', '-0,25'], stock: ['1.200', '3,00'] }), ';'),
    'with grouped digits and currencies': written(
      withColumns({ price: ['$1,234.50', '(0.25)'], stock: ['1 200', '+3'] }),
    ),
    'with the day first': written(
      withColumns({ made_on: ['25/03/2026', '03/04/2026'], seen_at: ['25.03.2026 14:05', '3.4.2026'] }),
    ),
    'with the month first': written(
      withColumns({ made_on: ['3/25/2026 0:00', '4/3/2026'], seen_at: ['3/25/2026 2:05 PM', '4/3/2026 12:00:00 AM'] }),
    ),
    'with months by name': written(
      withColumns({
        made_on: ['March 25, 2026', '3-Apr-2026'],
        seen_at: ['25. März 2026 16:05 +02:00', 'Friday, 3rd April 2026'],
      }),
    ),
    'with other words': written(withColumns({ is_new: ['YES', 'Falsch'], size: ['small'] })),
  }

  it.each(Object.entries(variants))('%s gives what a clean one does', async (_, file) => {
    const { imported } = await start()
    const clean = await imported(text)
    expect(clean[0]).toMatchObject({
      part_name: 'Crème “brûlée”, €',
      code: '007',
      price: '1234.500',
      seen_at: new Date('2026-03-25T14:05Z'),
    })
    expect(clean[1]).toMatchObject({ code: '1e5', made_on: '2026-04-03', size: null })
    expect(await imported(file)).toEqual(clean)
  })

  it.each([
    ['made_on\n03/04/2026', 'day first, or the month', 'dateOrder=mdy', { made_on: '2026-03-04' }],
    ['made_on\n25/03/62', 'only two digits', 'century=1900', { made_on: '1962-03-25' }],
    ['id;price\n1;1,234', 'could be 1234 or 1.234', 'decimal=comma', { price: '1.234' }],
    ['id;price\n1;1.234', 'could be 1.234 or 1234', 'decimal=comma', { price: '1234.000' }],
    [iconv.encode('code\n螺栓', 'gb18030'), 'choose its encoding', 'encoding=gb18030', { code: '螺栓' }],
    ['code,colour\na,red', 'no column "colour"', 'unknown=ignore', { code: 'a' }],
    [iconv.encode('code\nЃ', 'windows-1251'), 'not windows-1252', 'encoding=windows-1251', { code: 'Ѓ' }],
  ])('names what is ambiguous, and takes a choice: %s', async (file, cause, choice, values) => {
    const { imported } = await start()
    expect(await imported(file)).toMatchObject({ status: 422, message: expect.stringContaining(cause) })
    expect(await imported(file, `?${choice}`)).toMatchObject([values])
  })

  it.each([
    ['\n', 'empty'],
    ['a,b\n1,2', 'No row of the file names a column'],
    ['id,code\n1,"open\n2,b', 'Row 2 has a quotation mark'],
    [Buffer.from('504b030414000000', 'hex'), 'Save it as CSV'],
    [Buffer.concat([Buffer.from('code\nnaïve café\n'), Buffer.from([0xe9])]), 'Line 3 has bytes that are not utf-8'],
    ['code,Code\na,b', 'Two columns'],
    ['id,price\n1,1,5', 'more cells than the header'],
    ['id,code\n1,a\n1,b', 'Row 2 has the same key'],
    ['stock\n1.23E+15', 'lost its last digits'],
    ['made_on\n46023', 'own number for a date'],
    ['made_on\n2026-03-01 10:30', 'must be a date'],
    ['made_on\n31/02/2026', 'must be a date'],
    ['price\n1.2345', 'at most 3 decimal places'],
  ])('is refused with the reason: %s', async (file, reason) => {
    const { imported, db } = await start()
    expect(await imported(file)).toMatchObject({ status: 422, message: expect.stringContaining(reason) })
    expect(await db.table('goods').count()).toBe(0)
  })

  it('has each of its faults listed by row and column', async () => {
    const { imported } = await start()
    const { errors, faults } = await imported(
      'Goods\nstock,size,made_on,parent_id\n1,Small,,\nmany,Huge,01/02/2026,\n\n2,,soon,99',
    )
    expect(Object.keys(errors).sort()).toEqual(['4.made_on', '4.size', '4.stock', '6.made_on', '6.parent_id'])
    expect(faults).toContainEqual({ row: 4, column: 'stock', message: 'stock must be a whole number.' })
  })

  it('may list a record before the one that it refers to', async () => {
    const { imported } = await start()
    expect(await imported('id,parent_id\n1,2\n2,3\n3,3\n4,1')).toHaveLength(4)
  })
})

describe('an export', () => {
  it('has no cell that a spreadsheet would run, and imports back as it was', async () => {
    const { db, bytes, imported } = await start()
    const unit = fc.constantFrom(...'=+-@\'",;\t\n a1é𝄞')
    const row = fc.record({
      part_name: fc.string({ unit, minLength: 1 }),
      code: fc.option(fc.string({ unit, minLength: 1, maxLength: 3 })),
      price: fc.integer().map((thousandths) => (thousandths / 1000).toFixed(3)),
      seen_at: fc.date({ min: new Date('1900'), max: new Date('2200'), noInvalidDate: true }),
    })
    const check = async (rows) => {
      await db.table('goods').everyRow().delete()
      await db.table('goods').insert(rows)
      const before = await db.table('goods').orderBy('id').get()
      const file = await bytes(`${GOODS}/export.csv`)
      expect(
        parse(file, { bom: true })
          .flatMap((cells) => cells.slice(1, 3))
          .filter((cell) => /^\s*[=+\-@]|^\t/.test(cell)),
      ).toEqual([])
      expect(await imported(file)).toEqual(before)
    }
    await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 8 }), check), { seed: 8, numRuns: 60 })
  })

  it('is matched by any spelling of its numbers and dates', async () => {
    const { imported } = await start()
    const locales = {
      'en-US': 'point&dateOrder=mdy',
      'en-GB': 'point&dateOrder=dmy',
      'de-DE': 'comma',
      'fr-FR': 'comma&dateOrder=dmy',
      'de-CH': 'point',
      'nl-NL': 'comma&dateOrder=dmy',
    }
    const day = fc.date({ min: new Date('1900'), max: new Date('2200'), noInvalidDate: true })
    const check = async (locale, month, thousandths, date) => {
      const cells = [
        (thousandths / 1000).toLocaleString(locale),
        date.toLocaleDateString(locale, { timeZone: 'UTC', year: 'numeric', month, day: 'numeric' }),
      ]
      expect(await imported(written([['price', 'made_on'], cells], ';'), `?decimal=${locales[locale]}`)).toMatchObject([
        { price: (thousandths / 1000).toFixed(3), made_on: date.toISOString().slice(0, 10) },
      ])
    }
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(locales)),
        fc.constantFrom('numeric', 'short', 'long'),
        fc.integer(),
        day,
        check,
      ),
      { seed: 8, numRuns: 150 },
    )
  })
})
