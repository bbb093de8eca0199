import { Queue } from 'corvel'
import { describe, expect, it } from 'vitest'
import { accessibilityFaults, useBrowser } from '../support/browser.js'
import { chromiumPath } from '../support/environment.js'
import { openStudio, PROJECTS, picture } from './open-studio.js'
import { failing, PASSWORD } from './studio.js'

const THEMES = ['Classic', 'Cerulean', 'Cyborg', 'Darkly', 'Lumen', 'Simplex', 'Slate', 'Spacelab', 'United']

describe.skipIf(!chromiumPath)('an app’s admin, in Chromium', () => {
  const open = useBrowser()

  async function start(path, { admin, ...options } = {}) {
    const studio = await openStudio(admin)
    const page = await open({ viewport: { width: 1280, height: 1000 }, ...options })
    const button = (name) => page.getByRole('button', { name, exact: true })
    const hosts = new Set()
    page.on('request', (request) => request.url().startsWith('http') && hosts.add(new URL(request.url()).origin))
    await page.goto(`${studio.url}/admin${path}`)
    await page.getByLabel('Email').fill('owner@example.com')
    await page.getByLabel('Password').fill(PASSWORD)
    await button('Sign in').click()
    await page.waitForURL(`${studio.url}/admin${path}`)
    const project = async (id) => (await studio.owner.json(`${PROJECTS}/rows/${id}`)).record
    return { ...studio, page, button, hosts, project, go: (to) => page.goto(`${studio.url}/admin${to}`) }
  }

  async function drag(page, from, to) {
    await from.hover()
    await page.mouse.down()
    const { x, y, width, height } = await to.boundingBox()
    await page.mouse.move(x + width / 2, y + height / 2, { steps: 12 })
    // Sortable looks at the pointer on a timer.
    await page.waitForTimeout(250)
    await page.mouse.up()
  }

  const pictures = async () =>
    Promise.all(
      ['red', 'blue'].map(async (colour) => ({
        name: `${colour}.png`,
        mimeType: 'image/png',
        buffer: await picture(colour),
      })),
    )

  it('has a control for each kind of column, and shows uploads in a gallery', async () => {
    const { page, button, project, go } = await start('/data/projects/rows/2/edit')
    await page.getByRole('switch', { name: 'Featured' }).check()
    await page.getByLabel('2 stars').check()
    await page.getByLabel('Starts on').fill('2026-05-01')
    await page.getByLabel('Budget').fill('')
    await page.getByLabel('Settings').fill('{ "dpi": 300 }')
    const brief = page.getByLabel('Brief')
    const { height } = await brief.boundingBox()
    await brief.fill(`**Bold** <img src=x alt=x onerror=alert(1)>${'\n'.repeat(20)}end`)
    expect((await brief.boundingBox()).height).toBeGreaterThan(height)
    await button('Preview').click()
    await page.locator('.preview strong').waitFor()
    expect(await page.locator('.preview').innerHTML()).not.toContain('onerror')
    await page.locator('.item', { hasText: 'Web' }).locator('.remove').click()
    await page.keyboard.press('Escape')

    let release
    const held = new Promise((resolve) => (release = resolve))
    await page.route('**/uploads?*', (route) => held.then(() => route.continue()))
    await page
      .getByLabel('Photos')
      .setInputFiles([
        ...(await pictures()),
        { name: 'fake.png', mimeType: 'image/png', buffer: Buffer.from('<script>') },
      ])
    await page.getByRole('progressbar', { name: 'Uploading red.png' }).waitFor()
    await button('Save').click()
    await page.getByText('Wait for the uploads to finish.').waitFor()
    release()
    await page.getByText('fake.png: Photos must be of the type').waitFor()
    await expect.poll(() => page.locator('.uploads img').count()).toBe(2)
    expect(await accessibilityFaults(page)).toEqual([])
    await button('Save').click()
    await page.getByText('Saved “').waitFor()
    const saved = await project(2)
    expect(saved).toMatchObject({
      featured: true,
      rating: 2,
      starts_on: '2026-05-01',
      budget: null,
      settings: { dpi: 300 },
      photos: { length: 2 },
    })
    expect(saved.brief).not.toContain('\r')
    expect(await page.getByRole('region', { name: 'Tags records' }).locator('tbody tr').count()).toBe(1)
    expect(await accessibilityFaults(page)).toEqual([])

    await go('/data/projects/gallery')
    expect(await accessibilityFaults(page)).toEqual([])
    await page.getByRole('img', { name: 'Enlarge' }).last().click()
    await page.getByText('2 of 2').waitFor()
    await expect.poll(() => page.locator('.lightbox img').evaluate((image) => image.naturalWidth)).toBe(900)
    await page.keyboard.press('ArrowLeft')
    await page.getByText('1 of 2').waitFor()
    await page.keyboard.press('Escape')
    await button('Slideshow').click()
    await page.getByText('2 of 2').waitFor()
  })

  it('takes uploads without JavaScript, and keeps them when the form fails', async () => {
    const { page, button, project } = await start('/data/projects/rows/2/edit', { javaScriptEnabled: false })
    await page.getByLabel('Photos').setInputFiles(await pictures())
    await page.getByLabel('Settings').fill('{ broken')
    await page.getByLabel('Title').fill('')
    await button('Save').click()
    await page.getByText('Settings must be JSON.').waitFor()
    await page.getByText('Title is required.').waitFor()
    expect(await page.getByLabel('Settings').inputValue()).toBe('{ broken')
    await page.getByLabel('Keep file 1').uncheck()
    await page.getByLabel('Settings').fill('')
    await page.getByLabel('Title').fill('Again')
    await button('Save').click()
    await page.getByText('Saved “Again”.').waitFor()
    expect((await project(2)).photos).toHaveLength(1)
  })

  it('asks before a changed form is left', async () => {
    const { page, button } = await start('/data/tags/new')
    await page.getByLabel('Name').fill('Unsaved')
    await page.getByRole('link', { name: 'Tasks' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click()
    expect(await page.getByLabel('Name').inputValue()).toBe('Unsaved')
    await page.getByRole('link', { name: 'Tasks' }).click()
    await button('Go on').click()
    await page.getByRole('heading', { name: 'Tasks' }).waitFor()
  })

  it('reschedules by dragging, from the calendar and from the to-do list', async () => {
    const { page, button, project, owner, go } = await start('/data/projects/calendar', {
      timezoneId: 'Pacific/Auckland',
    })
    const day = (date) => page.locator(`td[data-date="${date}"]`)
    await drag(page, page.locator('.fc-event', { hasText: 'Harbour' }), day('2026-03-11'))
    await page.getByText('Moved “Harbour rebrand”.').waitFor()
    expect(await project(1)).toMatchObject({ starts_on: '2026-03-10', ends_on: '2026-03-12' })
    await drag(page, page.locator('.to-do li'), day('2026-03-25'))
    await page.locator('.to-do li').waitFor({ state: 'detached' })
    expect(await project(2)).toMatchObject({ starts_on: '2026-03-25', ends_on: null })
    expect(await accessibilityFaults(page)).toEqual([])

    await go('/data/tasks/calendar')
    await drag(page, page.locator('.fc-event'), day('2026-03-05'))
    await page.getByText('Moved “').waitFor()
    expect((await owner.json('/admin/data/tasks/rows/1')).record.due_at).toBe('2026-03-05T09:30:00.000Z')
    await button('Week').click()
    await page.locator('.fc-timegrid-event', { hasText: 'Sketch' }).waitFor()
    await button('Day').click()
    await page.locator('.fc-timeGridDay-view').waitFor()
    expect(page.complaints).toEqual([])
  })

  it('switches among nine themes at once, charts too, and remembers the choice', async () => {
    const { page, button, hosts, url } = await start('')
    await page.waitForLoadState('networkidle')
    const looks = new Set()
    const charts = new Set()
    await page.getByLabel('Theme').click()
    for (const theme of [...THEMES].reverse().concat('Darkly')) {
      await button(theme).click()
      await page.locator(`html[data-theme=${theme.toLowerCase()}]`).waitFor()
      looks.add(await page.evaluate(() => getComputedStyle(document.body).getPropertyValue('--bs-primary')))
      charts.add(
        await page
          .locator('canvas')
          .first()
          .evaluate((canvas) => canvas.toDataURL()),
      )
    }
    expect([looks.size, charts.size >= 9]).toEqual([9, true])
    await button('Sidebar').click()
    await page.evaluate(() => Object.assign(window, { isFirstPage: true }))
    await page.locator('.stat').getByRole('link', { name: 'Tags' }).click()
    await page.getByRole('heading', { name: 'Tags' }).waitFor()
    expect(await page.evaluate(() => window.isFirstPage)).toBe(true)
    await page.reload()
    expect([await page.locator('html').getAttribute('data-theme'), await page.locator('.sidebar').isVisible()]).toEqual(
      ['darkly', false],
    )
    await page.getByRole('link', { name: 'Edit Web' }).hover()
    expect(await page.getByRole('tooltip').innerText()).toBe('Edit')
    expect([[...hosts], page.complaints]).toEqual([[url], []])
  })

  it('keeps the dashboard as it was arranged, refreshes a live chart, and gives a tour', async () => {
    let polls = 0
    const data = () => ({ labels: ['a', 'b'], series: [{ label: 'Polls', values: [1, ++polls] }] })
    const dashboard = [
      { type: 'custom', label: 'One', span: 4, render: () => 'First words' },
      { type: 'line', label: 'Two', span: 4, refreshSeconds: 1, data },
      { type: 'activity', label: 'Three', span: 4 },
    ]
    const { page, button } = await start('', { admin: { dashboard } })
    const shown = () => page.locator('.box:visible h2').allInnerTexts()
    await expect.poll(() => polls, { timeout: 10_000 }).toBeGreaterThan(2)
    await drag(page, button('Move Three'), page.locator('[data-box=One]'))
    expect(await shown()).toEqual(['Three', 'One', 'Two'])
    await button('Move Three').press('ArrowRight')
    await button('Collapse One').click()
    await button('Close Two').click()
    await page.reload()
    await expect.poll(shown).toEqual(['One', 'Three'])
    expect(await page.getByText('First words').isVisible()).toBe(false)
    await button('Reset the layout').click()
    expect(await shown()).toEqual(['One', 'Two', 'Three'])

    await page.getByRole('main').getByRole('button', { name: 'Take the tour' }).click()
    await page.getByText('Your data').waitFor()
    await button('Next').click()
    await page.getByText('One box looks in every table.').waitFor()
    expect(page.complaints).toEqual([])
  })

  it('runs a bulk action, and has a trash', async () => {
    const { page, button, project } = await start('/data/projects')
    await page.getByLabel('Select Harbour').check()
    await page.getByLabel('Select Museum').check()
    await page.getByText('2 selected').waitFor()
    await button('Finish').click()
    await page.getByRole('dialog').getByRole('button', { name: 'Finish' }).click()
    await page.getByText('Finish: done for 2 records.').waitFor()
    expect([(await project(1)).status, (await project(2)).status]).toEqual(['done', 'done'])

    await page.getByRole('link', { name: 'Delete Museum' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
    await page.getByText('to the trash.').waitFor()
    await page.getByRole('link', { name: 'Trash' }).click()
    await page.getByRole('link', { name: 'Restore Museum' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Restore' }).click()
    await page.getByText('The trash is empty.').waitFor()
  })

  it('has pages for options, failed jobs and the app’s own', async () => {
    const { app, page, button, owner, go } = await start('/options')
    await page.getByLabel('Page size').fill('2')
    await page.getByLabel('Currency').selectOption('USD')
    await page.getByLabel('Site open').uncheck()
    await button('Save').click()
    await page.locator('.field-error').waitFor()
    expect(await accessibilityFaults(page)).toEqual([])
    await owner.send('PATCH', '/admin/options', { 'site.title': 'Set meanwhile' })
    await page.getByLabel('Page size').fill('50')
    await button('Save').click()
    await page.getByText('Saved the options.').waitFor()
    expect((await owner.json('/admin/options')).options).toEqual({
      'site.title': 'Set meanwhile',
      'site.open': false,
      'page.size': 50,
      currency: 'USD',
      launch: null,
      links: ['a'],
    })

    await app.run(() => Queue.dispatch(failing))
    await expect.poll(() => app.run(() => Queue.failed()), { timeout: 10_000 }).toHaveLength(1)
    await go('/jobs')
    expect(await accessibilityFaults(page)).toEqual([])
    await button('Discard').click()
    await button('Go on').click()
    await page.getByText('No job has failed.').waitFor()

    await page.getByRole('link', { name: 'Reports' }).click()
    await page.getByLabel('Email').fill('nope')
    await button('Send').click()
    await page.locator('.invalid-feedback').waitFor()
    await page.getByLabel('Email').fill('a@example.com')
    await button('Send').click()
    await page.getByText('Sent.').waitFor()
    expect(await accessibilityFaults(page)).toEqual([])
  })
})
