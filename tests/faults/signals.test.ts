import { sql } from 'corvel/database'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { eventually } from '../services/helpers.js'
import { eachEngine } from '../support/engines.js'
import { journal } from '../support/journal.js'
import { bankDatabase, openBank, transfersTo } from './open-bank.js'

// A migration that is killed is in tests/database/migrations.test.ts, and a worker in tests/services/many-processes.test.ts.

const halfApplied = (db) => db.table('entries').groupBy('transfer').having(sql`count(*)`, '!=', 2).pluck('transfer')

eachEngine('a server', (engine) => {
  describe('that gets SIGKILL', () => {
    it('has lost no acknowledged write, has applied none by half, and starts again', async () => {
      const { url, db } = await bankDatabase(engine)
      const bank = await openBank({ database: url })
      const { acknowledged, ended } = transfersTo(bank)
      await eventually(() => acknowledged.length).toBeGreaterThan(60)
      await bank.stop('SIGKILL')
      await ended

      const next = await openBank({ database: url })
      expect(await db.table('entries').pluck('transfer')).toEqual(expect.arrayContaining(acknowledged))
      expect(await halfApplied(db)).toEqual([])
      expect((await next.send('POST', '/transfers', { number: -1 })).status).toBe(200)
    })

    it('has imported nothing of a file that it was halfway through', async () => {
      const { url, db } = await bankDatabase(engine)
      const fileWith = (memo) =>
        ['transfer,amount,memo', ...range(200, (row) => `${row},1,${row === 150 ? memo : ''}`)].join('\n')
      const bank = await openBank({ database: url })
      const importing = bank.csv('/admin/data/entries', fileWith('hang')).catch(() => 'cut off')
      await bank.printed(/hanging/)
      await bank.stop('SIGKILL')
      expect(await importing).toBe('cut off')

      const next = await openBank({ database: url })
      expect([await db.table('entries').count(), await db.table('corvel_audit').count()]).toEqual([0, 0])
      expect((await next.csv('/admin/data/entries', fileWith('go on'))).body).toEqual({ created: 200, updated: 0 })
    })
  })

  describe('that gets SIGTERM under load', () => {
    it('answers every request that it took, finishes or releases its jobs, and exits with 0', async () => {
      const [{ url, db }, { path, lines }] = [await bankDatabase(engine), journal()]
      const noted = (start) =>
        lines().flatMap((line) => (line.startsWith(start) ? Number(line.slice(start.length)) : []))
      const bank = await openBank({ database: url, journal: path, queue: { graceSeconds: 2, leaseSeconds: 600 } })
      const { acknowledged, ended } = transfersTo(bank, { pauseMs: 20 })
      await eventually(() => acknowledged.length).toBeGreaterThan(20)
      await bank.send('POST', '/jobs', { number: 1, ms: 1500 })
      await bank.send('POST', '/jobs', { number: 2, ms: 5000 })
      await eventually(() => noted('job began')).toEqual([1, 2])
      const stopping = bank.stop('SIGTERM')
      await ended

      // The second job outlasts the grace. Its lease would last ten minutes, had it not been released.
      await openBank({ database: url, journal: path })
      await eventually(() => noted('job began')).toEqual([1, 2, 2])
      expect(await stopping).toMatchObject({ code: 0, stderr: '' })
      expect(noted('job done')).toContain(1)
      expect(acknowledged.toSorted()).toEqual(noted('request').toSorted())
      expect(await db.table('entries').count()).toBe(acknowledged.length * 2)
    })
  })
})
