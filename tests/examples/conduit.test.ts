import { join } from 'node:path'
import sharp from 'sharp'
import { describe, expect, it, onTestFinished } from 'vitest'
import { asJson, serve } from '../support/apps.js'
import { accessibilityFaults, useBrowser } from '../support/browser.js'
import { scratchFolder } from '../support/engines.js'
import { chromiumPath } from '../support/environment.js'
import { ADDRESS, startConduit, useConduit } from './conduit-server.js'

const json = async (url) => (await fetch(url, asJson)).json()

describe('the Conduit example', () => {
  const start = (...given) => {
    const server = startConduit(...given)
    onTestFinished(() => server.stop())
    return server
  }

  it('makes up an admin’s password on its first start alone, and keeps its data', async () => {
    const storage = join(scratchFolder(), 'not-made-yet')
    const first = start(storage)
    const { articles } = await json(await first.printed(ADDRESS))
    expect([articles.data.length, JSON.stringify(articles).includes('@example.com')]).toEqual([10, false])
    expect(await first.stop()).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringMatching(/password [\w-]{20}\n/),
    })

    const second = start(storage)
    expect((await json(await second.printed(ADDRESS))).articles.data.map(({ slug }) => slug)).toEqual(
      articles.data.map(({ slug }) => slug),
    )
    expect(second.output.stdout).not.toContain('password')
  })

  it('says in one line that its port is in use', async () => {
    const { port } = await serve({})
    expect(await start(scratchFolder(), port).ended).toMatchObject({
      code: 1,
      stderr: `conduit: Port ${port} on 127.0.0.1 is in use. Choose another.\n`,
    })
  })
})

describe.skipIf(!chromiumPath)('the Conduit example, in Chromium', () => {
  const conduit = useConduit()
  const open = useBrowser()

  async function visitor(path, fields) {
    const page = await open({
      userAgent:
        'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36',
    })
    const go = (to) => page.goto(conduit.url + to)
    const press = (name) => page.getByRole('button', { name, exact: true }).click()
    const submit = async (values, button) => {
      for (const [label, text] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(text)
      await press(button)
    }
    await go(path)
    if (fields) await submit(fields, path === '/register' ? 'Sign up' : 'Sign in')
    return { page, go, press, submit }
  }
  const signUp = (name) =>
    visitor('/register', { Username: name, Email: `${name}@example.com`, Password: 'a long secret' })

  it('scrolls through every article once', async () => {
    const { page } = await visitor('/')
    expect(await accessibilityFaults(page)).toEqual([])
    const links = async () => {
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight))
      const all = await page.locator('.preview h2 a').evaluateAll((found) => found.map(({ href }) => href))
      return [all.length, new Set(all).size]
    }
    await expect.poll(links, { timeout: 20_000 }).toEqual([42, 42])
    expect(page.complaints).toEqual([])
  })

  it('takes a writer and a follower from signing up to a ban', async () => {
    const [writer, reader] = [await signUp('writer'), await signUp('reader')]
    await reader.go('/profiles/writer')
    await reader.press('Follow')
    await reader.page.getByText('1 follower').waitFor()

    await writer.go('/settings')
    await writer.page
      .getByLabel('Avatar')
      .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('no picture') })
    await writer.press('Save')
    await writer.page.locator('#avatar-error').waitFor()
    const buffer = await sharp({ create: { width: 900, height: 500, channels: 3, background: 'teal' } })
      .png()
      .toBuffer()
    await writer.page.getByLabel('Avatar').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer })
    await writer.submit({ Bio: 'I write.', 'New password': 'another long secret' }, 'Save')
    await expect
      .poll(() => writer.page.locator('img.avatar').evaluate((image) => [image.naturalWidth, image.naturalHeight]))
      .toEqual([256, 256])
    expect(await accessibilityFaults(writer.page)).toEqual([])

    await writer.go('/articles/new')
    await writer.submit(
      { Title: 'Hello <b>', Description: 'First', Body: '**Bold** <script>alert(1)</script>', Tags: 'fresh, writing' },
      'Publish',
    )
    await writer.page.locator('.prose strong').waitFor()
    const article = new URL(writer.page.url()).pathname
    await expect
      .poll(() => reader.go('/notifications').then(() => reader.page.locator('.preview h2').allInnerTexts()), {
        timeout: 15_000,
      })
      .toEqual(['Hello <b>'])
    await reader.page.getByRole('link', { name: 'Hello <b>' }).click()
    await reader.press('0 favourites')
    await reader.submit({ 'Your comment': 'Well said.' }, 'Comment')
    await reader.page.getByRole('heading', { name: '1 comment' }).waitFor()
    expect(await accessibilityFaults(reader.page)).toEqual([])
    expect((await reader.go(`${article}/edit`)).status()).toBe(403)
    await expect
      .poll(async () => (await json(conduit.url + article)).hits.visits, { timeout: 15_000 })
      .toBeGreaterThan(1)
    expect((await json(`${conduit.url}/profiles/reader/favourites`)).articles.data).toMatchObject([
      { tagList: ['fresh', 'writing'], favoritesCount: 1 },
    ])

    const admin = await visitor('/admin/options', { Email: 'admin@example.com', Password: conduit.password })
    await admin.submit({ 'Site name': 'Renamed' }, 'Save')
    await admin.page.getByText('Saved the options.').waitFor()
    await admin.go('/admin/data/users?q=writer@')
    await admin.page.getByLabel('Select writer', { exact: true }).check()
    await admin.press('Ban')
    await admin.page.getByRole('dialog').getByRole('button', { name: 'Ban' }).click()
    await admin.page.getByText('Ban: done').waitFor()
    for (const path of ['', '/data/articles/calendar', '/data/users/gallery', '/data/articles?q=Hello'])
      expect((await admin.go(`/admin${path}`)).status()).toBe(200)
    await admin.page.getByRole('link', { name: 'writer', exact: true }).waitFor()

    for (const path of [article, '/profiles/writer']) expect((await reader.go(path)).status()).toBe(404)
    expect((await json(conduit.url)).tags).not.toContain('fresh')
    await writer.go('/settings')
    expect([new URL(writer.page.url()).pathname, await writer.page.title()]).toEqual(['/login', 'Sign in · Renamed'])
  }, 120_000)
})
