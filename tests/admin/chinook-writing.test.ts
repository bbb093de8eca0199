import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { connect, sql } from 'corvel/database'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { loadChinook, namesOn } from '../support/chinook.js'
import { eachEngine } from '../support/engines.js'
import { chinookDir } from '../support/environment.js'
import { startAdmin } from '../support/processes.js'

describe.skipIf(!chinookDir)('with Chinook', () => {
  eachEngine('corvel admin --write', (engine) => {
    const named = namesOn(engine)
    const data = (table) => `/admin/data/${named(table)}`
    const values = (given) => Object.fromEntries(Object.entries(given).map(([name, value]) => [named(name), value]))
    const table = (name) => engine.db.table(named(name))
    let admin
    beforeAll(async () => {
      await loadChinook(engine)
      admin = await startAdmin(engine.url, '--write')
    })
    afterAll(() => admin?.stop())

    it('changes nothing by exporting and then importing each table', async () => {
      for (const { name, url, primaryKey } of (await admin.json('/admin')).resources) {
        const stored = () =>
          primaryKey.reduce((query, key) => query.orderBy(key), engine.db.table(sql.table(name))).get()
        const before = await stored()
        expect([name, await admin.csv(url, await admin.bytes(`${url}/export.csv`))]).toEqual([
          name,
          { status: 200, body: { created: 0, updated: before.length } },
        ])
        expect(await stored()).toEqual(before)
      }
      expect((await admin.json('/admin/activity')).entries.data).toEqual([])
    })

    it('fills a table again from its export', async () => {
      const lines = () => table('InvoiceLine').where(named('InvoiceId'), '<=', 20)
      const before = await lines().orderBy(named('InvoiceLineId')).get()
      const file = await admin.bytes(`${data('InvoiceLine')}/export.csv?filter[${named('InvoiceId')}][to]=20`)
      await lines().delete()
      expect((await admin.csv(data('InvoiceLine'), file)).body).toEqual({ created: before.length, updated: 0 })
      expect(await lines().orderBy(named('InvoiceLineId')).get()).toEqual(before)
    })

    it('creates, edits and deletes', async () => {
      const artist = values({ ArtistId: 900, Name: 'Ångström <b>' })
      expect(await admin.send('POST', data('Artist'), artist)).toMatchObject({ status: 201, body: { record: artist } })
      const path = `${data('Artist')}/rows/900`
      const { version } = await admin.json(path)
      const edited = await admin.send('PATCH', path, { ...values({ Name: 'Second' }), _version: version })
      expect(edited).toEqual({
        status: 200,
        body: { record: values({ ArtistId: 900, Name: 'Second' }), version: (await admin.json(path)).version },
      })
      expect(await admin.send('PATCH', path, { ...values({ Name: 'Third' }), _version: version })).toMatchObject({
        status: 409,
        body: { code: 'E_STALE_RECORD' },
      })
      expect(await table('Artist').find(900)).toEqual(edited.body.record)
      expect([(await admin.send('DELETE', path)).status, (await admin.get(path)).status]).toEqual([204, 404])
    })

    it('lets one of many racing edits win', async () => {
      const path = `${data('Genre')}/rows/2`
      const { version } = await admin.json(path)
      const replies = await Promise.all(
        [1, 2, 3, 4, 5, 6].map((number) =>
          admin.send('PATCH', path, { ...values({ Name: `Jazz ${number}` }), _version: version }),
        ),
      )
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409])
    })

    it('reports every fault by its column', async () => {
      const { status, body } = await admin.send(
        'POST',
        data('Track'),
        values({ TrackId: 1, AlbumId: 9999, MediaTypeId: 1, Milliseconds: 'long', UnitPrice: '0.999' }),
      )
      expect([status, Object.keys(body.errors).sort()]).toEqual([
        422,
        ['AlbumId', 'Milliseconds', 'Name', 'TrackId', 'UnitPrice'].map(named),
      ])
      expect(body.errors[named('Name')]).toEqual([`${named('Name')} is required.`])
      expect((await admin.send('PATCH', `${data('Track')}/rows/1`, { Nope: 1 })).body.errors).toEqual({
        Nope: ['Nope is not a known field.'],
      })
    })

    it('says what blocks a delete, and refuses it', async () => {
      const { consequences } = await admin.json(`${data('Artist')}/actions/delete?keys=1`)
      expect(consequences).toMatchObject([{ effect: 'blocks', label: named('Album'), count: 2 }])
      expect(consequences[0].examples.map(({ title }) => title)).toContain('Let There Be Rock')
      expect(await admin.send('DELETE', `${data('Artist')}/rows/1`)).toMatchObject({
        status: 409,
        body: { code: 'E_IN_USE' },
      })
      expect((await admin.send('POST', `${data('Artist')}/actions/delete`, { keys: ['25', '1'] })).status).toBe(409)
      expect(await table('Artist').whereIn(named('ArtistId'), [1, 25]).count()).toBe(2)
    })

    it('deletes a manager together with those who report to them', async () => {
      const keys = ['6', '7', '8']
      expect((await admin.json(`${data('Employee')}/actions/delete?keys=${keys.join('&keys=')}`)).consequences).toEqual(
        [],
      )
      expect((await admin.send('POST', `${data('Employee')}/actions/delete`, { keys })).body.count).toBe(3)
      expect(await table('Employee').count()).toBe(5)
    })

    it('edits a composite key', async () => {
      const links = data('PlaylistTrack')
      expect((await admin.send('POST', links, values({ PlaylistId: 2, TrackId: 1 }))).status).toBe(201)
      expect((await admin.send('POST', links, values({ PlaylistId: 2, TrackId: 1 }))).status).toBe(422)
      expect((await admin.send('PATCH', `${links}/rows/2,1`, values({ TrackId: 5 }))).body.record).toEqual(
        values({ PlaylistId: 2, TrackId: 5 }),
      )
      expect((await admin.send('DELETE', `${links}/rows/2,5`)).status).toBe(204)
    })

    it('links and unlinks, many to many and one to many', async () => {
      const urlOf = async (path, label) =>
        (await admin.json(path)).relations.find((relation) => relation.label === named(label)).url
      const ids = async (url) => (await admin.rows(url)).map((row) => row[named('TrackId')])
      for (const url of [
        await urlOf(`${data('Playlist')}/rows/4`, 'Track'),
        await urlOf(`${data('Album')}/rows/2`, 'Track'),
      ]) {
        const before = await ids(url)
        expect((await admin.send('POST', url, { keys: [10, 11] })).status).toBe(204)
        expect((await admin.send('DELETE', url, { keys: [10] })).status).toBe(204)
        expect(await ids(url)).toEqual([...before, 11])
      }
    })

    it('searches every table at once', async () => {
      const { results } = await admin.json('/admin/search?q=black+sabbath')
      expect(results.map(({ resource }) => resource)).toEqual(['Album', 'Artist', 'Track'].map(named))
      expect((await admin.json(`/admin/search?q=${encodeURIComponent('Luís Gonçalves')}`)).results[0].records).toEqual([
        { title: 'Luís Gonçalves', url: `${data('Customer')}/rows/1` },
      ])
    })

    it('imports all of a file or none of it', async () => {
      const file = (price) =>
        `track id;NAME;Media Type Id;Milliseconds;unit_price\n1;Renamed;1;5;1,5\n\n9000;Added;1;5;${price}\n`
      const refused = await admin.csv(data('Track'), file('free'))
      expect(refused).toMatchObject({ status: 422, body: { faults: [{ row: 4, column: named('UnitPrice') }] } })
      expect((await admin.csv(data('Track'), file('2'), '?preview=1')).body).toMatchObject({ created: 1, updated: 1 })
      expect(await table('Track').whereIn(named('Name'), ['Renamed', 'Added']).count()).toBe(0)
      const upload = new FormData()
      upload.set('file', new File([file('2')], 'tracks.csv'))
      expect(
        await (
          await admin.request(`${data('Track')}/import`, {
            method: 'POST',
            body: upload,
            headers: { 'x-requested-with': 'XMLHttpRequest' },
          })
        ).json(),
      ).toEqual({ created: 1, updated: 1 })
      expect(
        await table('Track').whereIn(named('TrackId'), [1, 9000]).orderBy(named('TrackId')).pluck(named('UnitPrice')),
      ).toEqual(['1.50', '2.00'])
    })

    it('keeps its audit trail in a file of its own, and adds nothing to the database', async () => {
      await admin.send('PATCH', `${data('Genre')}/rows/3`, values({ Name: 'Heavy' }))
      const [file] = readdirSync(join(admin.state, 'corvel')).filter((name) => name.endsWith('.db'))
      const trail = connect(join(admin.state, 'corvel', file))
      const last = await trail
        .table('corvel_audit')
        .orderBy('id', 'desc')
        .first()
        .finally(() => trail.close())
      expect([last.resource, last.record, JSON.parse(last.changes)]).toEqual([
        named('Genre'),
        '3',
        [{ column: named('Name'), from: 'Metal', to: 'Heavy' }],
      ])
      expect(await engine.db.schema.tables()).toHaveLength(11)
    })
  })
})
