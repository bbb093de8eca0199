import { column } from 'corvel/database'
import { beforeAll, expect, it } from 'vitest'
import { codeOf, eachEngine } from '../support/engines.js'
import { resultOf } from '../support/processes.js'

const SAMPLES = {
  integer: [0, -2147483648, 2147483647],
  bigint: [7, Number.MAX_SAFE_INTEGER, 2n ** 53n + 1n, -(2n ** 63n)],
  float: [0.1, -1.5e300, 3],
  decimal: ['0.99', '-12345678.10', '0.00'],
  boolean: [true, false],
  string: ['', '007', 'é😀\'"\\?$1', ' padded '],
  text: ['1.0', 'x'.repeat(70_000)],
  uuid: ['123e4567-e89b-42d3-a456-426614174000'],
  date: ['2026-03-01', '0999-12-31'],
  instant: [new Date('2026-03-29T01:30:00.123Z'), new Date(0), new Date('1900-01-01T00:00:00Z')],
  json: [{ a: [1, { b: null }], é: '😀' }, [], 'text', '{"not":"parsed"}', 1.5, false],
  binary: [Buffer.from([0, 255, 39]), Buffer.alloc(0)],
}

eachEngine('values', (engine) => {
  const values = () => engine.db.table('samples')
  beforeAll(() =>
    engine.db.schema.create('samples', {
      id: column.id(),
      ...Object.fromEntries(Object.keys(SAMPLES).map((type) => [type, column[type]().nullable()])),
    }),
  )

  it.each(Object.entries(SAMPLES))('of %s come back as they went in', async (type, samples) => {
    for (const sample of [...samples, null]) {
      const row = values().where('id', await values().insert({ [type]: sample }))
      expect((await row.first())[type]).toStrictEqual(sample)
      for await (const streamed of row.stream()) expect(streamed[type]).toStrictEqual(sample)
      if (type !== 'json') expect(await row.where(type, sample).count()).toBe(1)
    }
  })

  it.each([
    { integer: 'abc' },
    { integer: '' },
    { bigint: '9223372036854775808' },
    { float: 'x' },
    { decimal: '1,50' },
    { decimal: '123456789012.00' },
    { boolean: 'maybe' },
    { uuid: 'nope' },
    { date: '2026-02-30' },
    { instant: 'garbage' },
    { instant: 1_700_000_000_000 },
  ])('are refused when they are not of the type: %j', async (row) => {
    expect(await codeOf(values().insert(row))).toBe('E_INVALID_VALUE')
  })

  it("are compared as their column's type, when they come as text", async () => {
    const id = await values().insert({
      instant: '2026-03-01T10:00:00Z',
      date: '2026-03-01',
      boolean: 'false',
      string: '2026-03-01T10:00:00Z',
      integer: 1,
    })
    const matches = (...condition) =>
      engine
        .open()
        .table('samples as s')
        .where('id', id)
        .where(...condition)
        .exists()
    const held = [
      ['instant', '2026-03-01T12:00:00+02:00'],
      ['s.instant', '>', '2026-03-01T09:00:00Z'],
      ['date', new Date('2026-03-01')],
      ['boolean', 'false'],
      ['string', '2026-03-01T10:00:00Z'],
      ['integer', '<', 3e9],
    ]
    for (const condition of held) expect([condition, await matches(...condition)]).toEqual([condition, true])
    expect(await matches('boolean', 'true')).toBe(false)
    expect(
      await engine.open().table('samples').where('id', id).where('instant', '<', '2026-03-01T09:00:00Z').delete(),
    ).toBe(0)
  })

  it('tell two big integers apart that are one and the same as numbers', async () => {
    await values().insert([{ bigint: 2n ** 62n }, { bigint: 2n ** 62n + 1n }])
    expect(
      await values()
        .where('bigint', 2n ** 62n + 1n)
        .pluck('bigint'),
    ).toEqual([2n ** 62n + 1n])
    expect(
      await values()
        .whereIn('bigint', [2n ** 62n, 5])
        .pluck('bigint'),
    ).toEqual([2n ** 62n])
    expect(await codeOf(values().insert({ bigint: 2 ** 62 }))).toBe('E_INVALID_VALUE')
  })

  it('keep every digit of a long decimal, or refuse it', async () => {
    await engine.db.schema.create('sums', { amount: column.decimal(30, 4) })
    const writing = engine.db.table('sums').insert({ amount: '12345678901234567890.1234' })
    if (engine.name === 'sqlite') return expect(await codeOf(writing)).toBe('E_INVALID_VALUE')
    await writing
    expect(await engine.db.table('sums').sum('amount')).toBe('12345678901234567890.1234')
  })

  it.each(['Pacific/Kiritimati', 'America/Los_Angeles'])('are the same in a process in %s', async (zone) => {
    const instant = new Date('2026-03-08T02:30:00.500Z')
    const id = await values().insert({ date: '2026-03-01', instant })
    const [read, written] = await resultOf(
      `import { connect } from 'corvel/database'
       const db = connect(process.env.URL)
       const { date, instant } = await db.table('samples').find(${id})
       console.log(JSON.stringify([{ date, instant }, await db.table('samples').insert({ date, instant })]))
       await db.close()`,
      { env: { TZ: zone, URL: engine.url } },
    )
    expect(read).toEqual({ date: '2026-03-01', instant: instant.toISOString() })
    expect(await values().find(written)).toMatchObject({ date: '2026-03-01', instant })
  })
})
