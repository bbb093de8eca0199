import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { rawRequest } from '../support/apps.js'
import { accessibilityFaults, useBrowser } from '../support/browser.js'
import { loadChinook, namesOn } from '../support/chinook.js'
import { eachEngine } from '../support/engines.js'
import { chinookDir, chromiumPath } from '../support/environment.js'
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

    describe.skipIf(!chromiumPath || engine.name !== 'sqlite')('in Chromium', () => {
      const open = useBrowser()

      it('signs in by the link, pages through every track, sorts, and follows a foreign key', async () => {
        const page = await open()
        await page.goto(admin.link)
        expect(page.url()).toBe(`${admin.origin}/admin`)
        expect(await accessibilityFaults(page)).toEqual([])
        await page.getByRole('main').getByRole('link', { name: 'Track', exact: true }).click()
        await page.getByText('1–20 of 3,503 records').waitFor()
        expect(await accessibilityFaults(page)).toEqual([])

        await page.goto(`${page.url()}?perPage=100`)
        const ids = new Set()
        for (let number = 2; ; number++) {
          for (const id of await page.locator('tbody td:nth-child(2)').allTextContents()) ids.add(id)
          if ((await page.locator('a[rel=next]').count()) === 0) break
          await page.locator('a[rel=next]').click()
          await page.waitForURL(new RegExp(`page=${number}$`))
        }
        expect(ids.size).toBe(3503)

        for (const sort of ['Milliseconds', '-Milliseconds']) {
          await page.locator('th a', { hasText: 'Milliseconds' }).click()
          await page.waitForURL(new RegExp(`sort=${sort}`))
        }
        await page.locator('tbody a').first().click()
        await page.getByText('Occupation / Precipice').waitFor()
        expect(await accessibilityFaults(page)).toEqual([])
        await page.locator('dd a').first().click()
        await page.getByText('Battlestar Galactica, Season 3').waitFor()
        expect(page.complaints).toEqual([])
      }, 90_000)

      it('signs in by the form, and out again, on a phone', async () => {
        const page = await open({ viewport: { width: 375, height: 700 } })
        await page.goto(admin.origin)
        await page.getByLabel('Token').fill('wrong')
        await page.getByRole('button').click()
        await page.getByText('That token is not right.').waitFor()
        await page.getByLabel('Token').fill(TOKEN)
        await page.getByRole('button').click()
        await page.getByRole('main').getByRole('link', { name: 'Customer' }).click()
        await page.getByText('of 59 records').waitFor()
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375)
        await page.getByRole('button', { name: 'Sign out' }).click()
        await page.goto(`${admin.origin}/admin`)
        expect(page.url()).toBe(`${admin.origin}/admin/sign-in`)
      })
    })

    it.runIf(engine.name === 'sqlite')('leaves the file byte for byte as it was', async () => {
      const file = engine.url.replace('sqlite:', '')
      await admin.stop()
      expect(readFileSync(file).equals(readFileSync(join(chinookDir, 'chinook.sqlite')))).toBe(true)
      expect(readdirSync(dirname(file))).toEqual(['test.db'])
    })
  })
})
