import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { connect, sql } from 'corvel/database'
import { describe, expect, it, onTestFinished } from 'vitest'
import { accessibilityFaults, pick, useBrowser } from '../support/browser.js'
import { scratchFolder } from '../support/engines.js'
import { chinookDir, chromiumPath } from '../support/environment.js'
import { startAdmin, TOKEN } from '../support/processes.js'

describe.skipIf(!chinookDir || !chromiumPath)('corvel admin on Chinook, in Chromium', () => {
  const open = useBrowser()

  async function start(options) {
    const file = join(scratchFolder(), 'chinook.sqlite')
    copyFileSync(join(chinookDir, 'chinook.sqlite'), file)
    const admin = await startAdmin(file, '--write')
    const db = connect(file, { existing: true })
    onTestFinished(() => Promise.all([admin.stop(), db.close()]))
    const page = await open(options)
    await page.goto(admin.link)
    const link = (name) => page.getByRole('link', { name, exact: true })
    const button = (name) => page.getByRole('button', { name, exact: true })
    return { admin, db, page, link, button, go: (path) => page.goto(`${admin.origin}/admin${path}`) }
  }

  it('creates, edits, relates, searches and deletes, with no full reload', async () => {
    const { db, page, link, button } = await start()
    await page.evaluate(() => Object.assign(window, { isFirstPage: true }))
    await page.getByRole('navigation', { name: 'Main' }).getByRole('link', { name: 'Track', exact: true }).click()
    await page.getByText('1–20 of 3,503 records').waitFor()
    expect(await page.locator('.sidebar [aria-current]').innerText()).toBe('Track')

    await link('New').click()
    await button('Create').waitFor()
    await page.getByLabel('Name').fill('Quiet <Storm>')
    await page.getByLabel('UnitPrice').fill('cheap')
    await pick(page, 'AlbumId', 'zooro', 'Zooropa')
    await pick(page, 'Playlist', 'grun', 'Grunge')
    await button('Create').click()
    await page.getByText('UnitPrice must be a number.').waitFor()
    expect(await page.getByLabel('UnitPrice').getAttribute('aria-invalid')).toBe('true')
    expect(await accessibilityFaults(page)).toEqual([])
    await page.getByLabel('UnitPrice').fill('1.5')
    await page.getByLabel('Milliseconds').fill('1000')
    await pick(page, 'MediaTypeId', 'purchased', 'Purchased AAC')
    await button('Create').click()
    await page.getByRole('status').getByText('Created “Quiet <Storm>”.').waitFor()
    expect(await db.table('Track').find(3504)).toMatchObject({ AlbumId: 240, UnitPrice: '1.50', Composer: null })

    await link('Edit').click()
    await page.waitForURL(/edit/)
    await page.getByLabel('Composer').fill('Nobody')
    await button('Save').click()
    await page.locator('.changes ins', { hasText: 'Nobody' }).waitFor()

    const playlists = page.getByRole('region', { name: 'Playlist', exact: true })
    await pick(playlists, 'Find in Playlist', 'heavy', 'Heavy Metal Classic')
    await playlists.getByRole('button', { name: 'Link', exact: true }).click()
    await button('Unlink Heavy Metal Classic').waitFor()
    await button('Unlink Grunge').click()
    await page.getByText('Removed from Playlist.').waitFor()
    expect(await db.table('PlaylistTrack').where('TrackId', 3504).pluck('PlaylistId')).toEqual([17])

    await link('Delete').click()
    await page.getByRole('dialog').getByText('1 in PlaylistTrack').waitFor()
    expect(await accessibilityFaults(page)).toEqual([])
    await page.getByRole('dialog').getByRole('link', { name: 'Close' }).click()
    await button('Unlink Heavy Metal Classic').click()
    await button('Unlink Heavy Metal Classic').waitFor({ state: 'detached' })

    await page.keyboard.press('/')
    await page.keyboard.type('quiet <')
    await page.keyboard.press('Enter')
    await page.getByRole('heading', { name: 'Search for' }).waitFor()
    await link('Quiet <Storm>').click()
    await link('Delete').click()
    await button('Delete').click()
    await page.getByText('Deleted “Quiet <Storm>”.').waitFor()
    expect(await db.table('Track').count()).toBe(3503)
    expect(await db.select(sql`pragma journal_mode`)).toEqual([{ journal_mode: 'delete' }])
    expect(await page.evaluate(() => window.isFirstPage)).toBe(true)
    expect(page.complaints.filter((text) => !text.includes('422'))).toEqual([])
  })

  it('keeps a list’s state in its URL, exports that list, and imports it after a preview', async () => {
    const { db, page, link, button, go } = await start()
    await go('/data/Track')
    await button('Filters').click()
    await pick(page, 'GenreId is', 'jazz', 'Jazz')
    await page.getByLabel('Milliseconds from').fill('600000')
    expect(await accessibilityFaults(page)).toEqual([])
    await button('Apply').click()
    await page.getByText('1–4 of 4 records').waitFor()
    await page.getByText('Columns', { exact: true }).click()
    await page.getByRole('checkbox', { name: 'Bytes' }).uncheck()
    await button('Show these').click()
    await page.waitForURL(/columns=/)
    await page.locator('th').getByRole('link', { name: 'Name' }).click()
    await page.waitForURL(/sort=Name/)
    expect(decodeURI(page.url())).toMatch(/\?filter\[GenreId]=2&filter\[Milliseconds]\[from]=600000&columns=TrackId/)

    const [download] = await Promise.all([page.waitForEvent('download'), link('Export').click()])
    const csv = readFileSync(await download.path(), 'utf8')
    expect([download.suggestedFilename(), csv.trim().split('\r\n').length, csv.includes('Bytes')]).toEqual([
      'Track.csv',
      5,
      false,
    ])

    await link('Import').click()
    await page
      .getByLabel('CSV file')
      .setInputFiles({ name: 'Track.csv', mimeType: 'text/csv', buffer: Buffer.from(csv.replace('Walkin', 'Runnin')) })
    await button('Preview').click()
    await page.getByText('0 new, 1 changed, 3 unchanged').waitFor()
    expect(await accessibilityFaults(page)).toEqual([])
    expect(await db.table('Track').where('Name', "Runnin'").count()).toBe(0)
    await button('Import').click()
    await page.getByText('Imported: 0 records created, and 1 changed.').waitFor()
    expect(await db.table('Track').where('Name', "Runnin'").count()).toBe(1)
    expect(page.complaints).toEqual([])
  })

  it('asks what an ambiguous date means', async () => {
    const { db, page, button, go } = await start()
    await go('/data/Invoice/import')
    await page.getByLabel('CSV file').setInputFiles({
      name: 'a.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from('InvoiceId,InvoiceDate\n1,03/04/2026'),
    })
    await button('Preview').click()
    await page.getByText('03/04/2026 could have the day first, or the month.').waitFor()
    await page.getByLabel('Dates').selectOption('dmy')
    await button('Preview again').click()
    await button('Import').click()
    await page.getByText('Imported:').waitFor()
    expect((await db.table('Invoice').find(1)).InvoiceDate).toEqual(new Date('2026-04-03'))
  })

  it('shows the second of two editors the conflict, and keeps both changes', async () => {
    const { admin, db, page, button, go } = await start()
    await go('/data/Employee/rows/1/edit')
    await page.getByLabel('City').fill('Mine')
    await page.getByLabel('Title').fill('My title')
    await admin.send('PATCH', '/admin/data/Employee/rows/1', { City: 'Theirs', HireDate: '2020-01-01T00:00:00Z' })
    await button('Save').click()
    expect(await page.getByRole('alert').innerText()).toMatch(
      /Someone else changed.*HireDate is now\s+2020-01-01.*City is now\s+Theirs\s+Saving replaces this/s,
    )
    expect(await page.getByLabel('City').inputValue()).toBe('Mine')
    await button('Save').click()
    await page.getByText('Saved “').waitFor()
    expect(await db.table('Employee').find(1)).toMatchObject({
      City: 'Mine',
      Title: 'My title',
      HireDate: new Date('2020-01-01'),
    })
  })

  it('works without JavaScript', async () => {
    const { db, page, link, button, go } = await start({ javaScriptEnabled: false })
    await go('/data/Album/new')
    await page.getByLabel('Title').fill('Plain')
    await page.getByLabel('Or type its key').fill('275')
    await button('Create').click()
    await link('Philip Glass Ensemble').waitFor()
    await link('Edit').click()
    await page.getByLabel('ArtistId').selectOption({ label: 'AC/DC' })
    await button('Save').click()
    await link('AC/DC').waitFor()

    await go('/data/Album?q=plain')
    await page.getByLabel('Select Plain').check()
    await button('Delete').click()
    await page.getByText('This cannot be undone.').waitFor()
    await button('Delete').click()
    await page.getByText('Nothing matches.').waitFor()
    expect(await db.table('Album').count()).toBe(347)

    await page.getByLabel('Theme').click()
    await button('Slate').click()
    await page.locator('html[data-theme=slate]').waitFor()
  })

  it('has no serious fault for axe, and fits a phone, on every kind of page', async () => {
    const { admin, page, button, go } = await start()
    await admin.send('PATCH', '/admin/data/Album/rows/1', { Title: 'Changed' })
    for (const path of [
      '',
      '/data/Track',
      '/data/Album/rows/1',
      '/data/Employee/rows/2/edit',
      '/data/Employee/calendar',
      '/data/Track/import',
      '/search?q=rock',
      '/activity',
      '/nope',
    ]) {
      await page.setViewportSize({ width: 1280, height: 800 })
      await go(path)
      await page.waitForLoadState('networkidle')
      expect([path, await accessibilityFaults(page)]).toEqual([path, []])
      await page.setViewportSize({ width: 360, height: 700 })
      await expect
        .poll(async () => [path, await page.evaluate(() => document.documentElement.scrollWidth)])
        .toEqual([path, 360])
    }
    await button('Menu').click()
    await page.getByRole('link', { name: 'Customer' }).click()
    await page.getByText('of 59 records').waitFor()

    await page.getByLabel('Account').click()
    await button('Sign out').click()
    await go('')
    expect([page.url(), await accessibilityFaults(page)]).toEqual([`${admin.origin}/admin/sign-in`, []])
    await page.getByLabel('Token').fill('wrong')
    await button('Sign in').click()
    await page.getByText('That token is not right.').waitFor()
    await page.getByLabel('Token').fill(TOKEN)
    await button('Sign in').click()
    await page.getByRole('heading', { name: 'Dashboard' }).waitFor()
  }, 120_000)
})
