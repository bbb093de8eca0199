import { crc32 } from 'node:zlib'
import sharp from 'sharp'
import { expect, it } from 'vitest'
import { range } from '../database/people.js'
import { eachEngine } from '../support/engines.js'
import { bankDatabase, openBank } from './open-bank.js'

const MIB = 2 ** 20
const [JSON_TYPE, FORM, CSV] = ['application/json', 'application/x-www-form-urlencoded', 'text/csv']
// It takes the largest bodies of any route, and takes them from guests too.
const IMPORT = '/admin/data/entries/import'

/** A small PNG whose header claims 900 million pixels. */
async function hugePicture() {
  const png = await sharp({ create: { width: 1, height: 1, channels: 3, background: 'red' } })
    .png()
    .toBuffer()
  for (const at of [16, 20]) png.writeUInt32BE(30_000, at)
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29)
  return png
}

function formOf(count, make) {
  const form = new FormData()
  for (const index of range(count)) form.append(`field${index}`, make())
  return form
}

const PAST = [
  ['a body', '/echo', JSON_TYPE, () => `"${'x'.repeat(MIB)}"`, 413, 'larger than 1048576 bytes'],
  [
    'an upload',
    '/echo',
    undefined,
    () => formOf(1, () => new File([Buffer.alloc(60 * MIB)], 'a')),
    413,
    'larger than 52428800 bytes',
  ],
  ['files', '/echo', undefined, () => formOf(51, () => new File(['a'], 'a')), 413, 'more than 50 files'],
  ['fields', '/echo', FORM, () => 'a=1&'.repeat(10_001), 413, 'more than 10000 fields'],
  ['multipart fields', '/echo', undefined, () => formOf(10_001, () => 'a'), 413, 'more than 10000 fields'],
  ['nested JSON', '/echo', JSON_TYPE, () => '['.repeat(400_000) + ']'.repeat(400_000), 400, 'more than 32 levels'],
  ['a nested name', '/echo', FORM, () => `a${'[a]'.repeat(300_000)}=1`, 400, 'more than 32 levels'],
  ['fields in a large form', IMPORT, FORM, () => 'a&'.repeat(15 * MIB), 413, 'more than 10000 fields'],
  ['a large nested name', IMPORT, FORM, () => `a${'[]'.repeat(15 * MIB)}=1`, 400, 'more than 32 levels'],
  ['values in large JSON', IMPORT, JSON_TYPE, () => `[${'{},'.repeat(10 * MIB)}0]`, 413, 'more than 1000000 values'],
  [
    'keys in large JSON',
    IMPORT,
    JSON_TYPE,
    () => `{${range(990_000, (key) => `"key ${key}":"value"`)}}`,
    413,
    'more than 1000000 values',
  ],
  ['a large form with no file', IMPORT, FORM, () => `a=${'+'.repeat(30 * MIB)}`, 422, 'There is no file'],
  ['a CSV file', IMPORT, CSV, () => 'x'.repeat(33 * MIB), 413, 'larger than 33554432 bytes'],
  ['CSV rows', IMPORT, CSV, () => `transfer,amount\n${'1,1\n'.repeat(4 * MIB)}`, 422, 'more than 200,000 rows'],
  ['CSV cells', IMPORT, CSV, () => `transfer,amount\n1${','.repeat(30 * MIB)}`, 422, 'more than 5,000,000 cells'],
  ['pixels', '/pictures', undefined, async () => formWith(await hugePicture()), 413, 'more than 120,000,000 pixels'],
]

function formWith(bytes) {
  const form = new FormData()
  form.set('file', new File([bytes], 'a.png'))
  return form
}

eachEngine(
  'a server with 128 MB of heap',
  (engine) => {
    const start = async () => {
      const { url, db } = await bankDatabase(engine)
      const bank = await openBank({ database: url }, { heapMegabytes: 128 })
      const post = async (path, type, body) => {
        const reply = await bank.request(path, {
          method: 'POST',
          body,
          headers: { 'sec-fetch-site': 'same-origin', ...(type && { 'content-type': type }) },
        })
        return [reply.status, await reply.json()]
      }
      return { bank, db, post }
    }

    it.each(PAST)('refuses %s past the limit, and lives', async (_what, path, type, bodyOf, status, words) => {
      const { bank, post } = await start()
      expect(await post(path, type, await bodyOf())).toMatchObject([
        status,
        { message: expect.stringContaining(words) },
      ])
      expect(await bank.status('/ready')).toBe(200)
    })

    it('takes what is just within them', async () => {
      const { bank, db, post } = await start()
      expect(await post('/echo', FORM, range(10_000, (index) => `a${index}=1`).join('&'))).toEqual([
        200,
        { keys: 10_000 },
      ])
      expect(await post('/echo', JSON_TYPE, `${'{"a":'.repeat(32)}1${'}'.repeat(32)}`)).toEqual([200, { keys: 1 }])
      expect(await post('/echo', JSON_TYPE, `[${'0,'.repeat(500_000)}0]`)).toEqual([200, { keys: 500_001 }])
      expect((await bank.upload('/files', Buffer.alloc(50 * MIB))).status).toBe(204)
      await db.table('entries').insert(range(150, (transfer) => ({ transfer, amount: 1 })))
      expect(await bank.rows('/admin/data/entries?perPage=1000000000')).toHaveLength(100)
      const notes = `text\n${range(10_000, (row) => `${row}`.padEnd(1000, '.')).join('\n')}`
      expect(await post('/admin/data/notes/import', CSV, notes)).toEqual([200, { created: 10_000, updated: 0 }])
    })
  },
  ['sqlite'],
)
