import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { range } from '../database/people.js'
import { eventually } from '../services/helpers.js'
import { eachEngine } from '../support/engines.js'
import { bankDatabase, openBank } from './open-bank.js'

const UNAVAILABLE = { status: 503, body: { code: 'E_UNAVAILABLE' } }
const DISK = { status: 507, body: { code: 'E_DISK' } }
const UPLOAD = { 'content-type': 'multipart/form-data; boundary=b', 'content-length': 10_000_000 }
const FILE_START = `--b\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\n${'x'.repeat(1_000_000)}`
// By a column with no index, an export reads through a cursor, which holds a connection.
const EXPORT = 'GET /admin/data/notes/export.csv?sort=text'

/** More than the sockets between a server and its client can hold. */
const fillNotes = (db) => db.table('notes').insert(range(4000, (row) => ({ text: `${row}`.padEnd(5000, '.') })))

eachEngine('a server under strain', (engine) => {
  it('answers 503 while its pool is exhausted, and has lost no connection afterwards', async () => {
    const { url, db } = await bankDatabase(engine)
    const bank = await openBank({ database: { url, pool: { max: 2, timeoutMs: 500 } } })
    const transfer = (number, pauseMs) => bank.send('POST', '/transfers', { number, pauseMs })
    const size = engine.name === 'sqlite' ? 1 : 2
    for (const _round of [1, 2]) {
      const replies = await Promise.all(range(12, (number) => transfer(number, 1500)))
      expect(replies.filter(({ status }) => status !== 200)).toMatchObject(range(12 - size, () => UNAVAILABLE))
    }
    expect(bank.output.stdout).toContain('No connection came free in 500 ms')
    expect(await db.table('entries').count()).toBe(size * 4)
  })

  it('gives up the cursor of a client that leaves an export', async () => {
    const { url, db } = await bankDatabase(engine)
    await fillNotes(db)
    const bank = await openBank({ database: { url, pool: { max: 1 } } })
    await bank.expectNoLeak(async () => {
      const socket = await bank.begin(EXPORT)
      await once(socket, 'data')
      socket.destroy()
      expect(await bank.status('/count')).toBe(200)
    })
  })

  it.skipIf(engine.name === 'sqlite')('cuts off a client that takes none of its export', async () => {
    const { url, db } = await bankDatabase(engine)
    await fillNotes(db)
    const bank = await openBank({ database: { url, pool: { max: 1, timeoutMs: 30_000 } }, limits: { stallSeconds: 1 } })
    const socket = await bank.begin(EXPORT)
    await once(socket, 'readable')
    // This waits for the one connection, which the export has.
    expect(await bank.status('/count')).toBe(200)
    const received = Buffer.concat(await socket.toArray().catch(() => []))
    expect(received.length).toBeLessThan(20_000_000)
  })
})

eachEngine(
  'a server on one machine',
  (engine) => {
    it('answers 503 to a write while another process locks its file, and goes on reading', async () => {
      const { url, db } = await bankDatabase(engine)
      const bank = await openBank({ database: { url, busyTimeoutMs: 100 } })
      await db.transaction(() =>
        bank.expectNoLeak(async () => {
          expect(await bank.send('POST', '/transfers', { number: 1 })).toMatchObject(UNAVAILABLE)
          expect(await bank.status('/count')).toBe(200)
        }),
      )
      expect(bank.output.stdout).toContain('Another process kept the database locked for 100 ms')
      expect((await bank.send('POST', '/transfers', { number: 1 })).status).toBe(200)
    })

    it('answers 507 when the disk refuses a write, keeps no part of it, and goes on', async () => {
      const { url, db } = await bankDatabase(engine)
      // One or two megabytes, as the shell counts blocks.
      const bank = await openBank({ database: url, limits: { bodyBytes: 2 ** 23 } }, { maxFileBlocks: 2048 })
      const size = 3_000_000
      await bank.expectNoLeak(async () => {
        expect(await bank.upload('/files', Buffer.alloc(size))).toMatchObject(DISK)
        expect(await bank.send('POST', '/files', { size })).toMatchObject(DISK)
        expect(await bank.send('POST', '/notes', { text: 'x'.repeat(size) })).toMatchObject(DISK)
      })
      await eventually(() => [bank.uploads(), bank.stored()]).toEqual([[], []])
      expect((await bank.send('POST', '/notes', { text: 'small' })).status).toBe(200)
      expect(await db.table('notes').pluck('text')).toEqual(['small'])
    })

    it('keeps nothing of an upload whose client leaves', async () => {
      const bank = await openBank({ database: (await bankDatabase(engine)).url })
      await bank.expectNoLeak(async () => {
        const socket = await bank.begin('POST /files', UPLOAD, FILE_START)
        await eventually(bank.uploads).toHaveLength(1)
        socket.destroy()
        await eventually(bank.uploads).toEqual([])
      })
      expect(bank.stored()).toEqual([])
    })

    it('answers 408 to a client that stops sending, and waits for one that is only slow', async () => {
      const bank = await openBank({ database: (await bankDatabase(engine)).url, limits: { stallSeconds: 1 } })
      const json = { 'content-type': 'application/json', 'content-length': 12, connection: 'close' }
      const stalled = [await bank.begin('POST /files', UPLOAD, FILE_START), await bank.begin('POST /echo', json, '{')]
      const slow = await bank.begin('POST /echo', json)
      for (const character of '{"a":"slow"}') await sleep(200, slow.write(character))
      const replyOf = async (socket) => String(Buffer.concat(await socket.toArray()))
      expect(await replyOf(slow)).toMatch(/^HTTP\/1.1 200/)
      for (const socket of stalled) expect(await replyOf(socket)).toMatch(/^HTTP\/1.1 408.*E_STALLED/s)
      await eventually(bank.uploads).toEqual([])
    })
  },
  ['sqlite'],
)
