import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { rawRequest } from '../support/apps.js'
import { loadChinook, namesOn } from '../support/chinook.js'
import { eachEngine } from '../support/engines.js'
import { chinookDir } from '../support/environment.js'
import { startAdmin, TOKEN } from '../support/processes.js'

describe.skipIf(!chinookDir)('with Chinook', () => {
  eachEngine('corvel admin', (engine) => {
    const named = namesOn(engine)
    const data = (table) => `/admin/data/${named(table)}`
    let admin
    beforeAll(async () => {
      await loadChinook(engine)
      admin = await startAdmin(engine.url)
    })
    afterAll(() => admin?.stop())

    it('lists 11 tables', async () => {
      const { resources } = await admin.json('/admin')
      expect(resources).toHaveLength(11)
      expect(resources.map(({ name }) => name)).toContain(named('PlaylistTrack'))
    })

    it('pages through 3,503 tracks as JSON', async () => {
      const ids = []
      for (let next = `${data('Track')}?perPage=100&sort=${named('GenreId')}`; next; ) {
        const { records } = await admin.json(next)
        expect(records.meta.total).toBe(3503)
        ids.push(...records.data.map((row) => row[named('TrackId')]))
        next = records.links.next
      }
      expect(ids.sort((left, right) => left - right)).toEqual(Array.from({ length: 3503 }, (_, index) => index + 1))
    })

    it('sorts, searches and filters', async () => {
      const first = async (query) => (await admin.json(`${data('Track')}?${query}`)).records
      expect((await first(`sort=-${named('Milliseconds')}`)).data[0][named('Name')]).toBe('Occupation / Precipice')
      expect((await first(`filter[${named('GenreId')}]=1`)).meta.total).toBe(1297)
      expect((await first(`filter[${named('GenreId')}]=rock`)).meta.total).toBe(0)
      expect((await first('q=100%25')).data.map((row) => row[named('Name')])).toEqual(['100% HardCore'])
      expect((await admin.get(`${data('Track')}?sort=Nope`)).status).toBe(400)
    })

    it('gives values as they are stored', async () => {
      expect((await admin.json(`${data('Track')}/rows/1`)).record[named('UnitPrice')]).toBe('0.99')
      expect(await admin.json(`${data('Artist')}/rows/6`)).toMatchObject({
        record: { [named('Name')]: 'Antônio Carlos Jobim' },
        version: expect.any(String),
      })
      expect((await admin.json(`${data('Invoice')}/rows/1`)).record[named('InvoiceDate')]).toMatch(
        /^20\d\d-01-01T00:00:00\.000Z$/,
      )
    })

    it('opens a record with a composite key, whose foreign keys are links', async () => {
      const path = `${data('PlaylistTrack')}/rows/1,3402`
      expect((await admin.json(path)).record).toEqual({ [named('PlaylistId')]: 1, [named('TrackId')]: 3402 })
      expect(await admin.html(path)).toContain(`href="${data('Track')}/rows/3402"`)
    })

    it('gives 404 for an unknown table or key', async () => {
      const keys = ['0', 'abc', '1abc', '1,2', '1.5', '99999999999', '99999999999999999999', '%00']
      for (const path of [
        '/admin/data/Nope',
        '/admin/data/__proto__/rows/1',
        `${data('PlaylistTrack')}/rows/1`,
        ...keys.map((key) => `${data('Track')}/rows/${key}`),
      ]) {
        expect([path, (await admin.get(path)).status, (await admin.get(path, 'text/html')).status]).toEqual([
          path,
          404,
          404,
        ])
      }
    })

    it('serves only the sign-in page and its assets without the token', async () => {
      const status = async (path, headers) => (await fetch(admin.origin + path, { headers, redirect: 'manual' })).status
      for (const path of ['/admin', data('Track'), `${data('Track')}/rows/1`, '/admin/data/Nope']) {
        expect(await status(path)).toBe(302)
        expect(await status(`${path}?ajaxify`)).toBe(401)
        expect(await status(`${path}?token=wrong`)).toBe(401)
        expect(await status(path, { authorization: 'Bearer wrong' })).toBe(401)
        expect(await status(path, { cookie: `corvel_admin_${new URL(admin.origin).port}=wrong` })).toBe(302)
      }
      expect([await status('/admin/sign-in'), await status('/admin/assets/admin.css')]).toEqual([200, 200])
      expect(
        await rawRequest(new URL(admin.origin).port, 'GET /admin', {
          host: 'other.example',
          authorization: `Bearer ${TOKEN}`,
        }),
      ).toMatch(/^HTTP\/1.1 403/)
    })

    it('refuses every write without --write', async () => {
      const replies = [
        await admin.send('POST', data('Genre'), { [named('Name')]: 'New' }),
        await admin.send('PATCH', `${data('Genre')}/rows/1`, { [named('Name')]: 'New' }),
        await admin.send('DELETE', `${data('Playlist')}/rows/2`),
        await admin.csv(data('Genre'), 'Name\nNew'),
      ]
      expect(replies.map(({ status, body }) => [status, body.code])).toEqual(Array(4).fill([403, 'E_READ_ONLY']))
      expect(await admin.html(data('Genre'))).not.toMatch(/\/new|\/edit|\/import|\/actions/)
      expect(readdirSync(admin.state)).toEqual([])
    })

    it('draws a dashboard from the schema', async () => {
      const { widgets } = await admin.json('/admin')
      const figures = (type) => admin.json(widgets.find((widget) => widget.type === type).url)
      const sum = ({ series }) => series.flatMap(({ values }) => values).reduce((total, value) => total + value)
      expect(await figures('stat')).toEqual({ value: '3,503' })
      expect(sum(await figures('line'))).toBeCloseTo(2328.6)
      expect([sum(await figures('stacked')), sum(await figures('pie'))]).toEqual([412, 59])
      const { labels, series } = await figures('donut')
      expect([labels[0], series[0].values[0]]).toEqual(['Rock', 1297])
    })

    it.runIf(engine.name === 'sqlite')('leaves the file byte for byte as it was', async () => {
      const file = engine.url.replace('sqlite:', '')
      await admin.stop()
      expect(readFileSync(file).equals(readFileSync(join(chinookDir, 'chinook.sqlite')))).toBe(true)
      expect(readdirSync(dirname(file))).toEqual(['test.db'])
    })
  })
})
