import { route, view, web } from 'corvel'
import { cursorPaginate, Pagination, paginate } from 'corvel/pagination'
import { describe, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { serve } from '../support/apps.js'
import { accessibilityFaults, useBrowser } from '../support/browser.js'
import { chromiumPath } from '../support/environment.js'

const List = ({ page }) => (
  <html lang="en">
    <title>Items</title>
    <link rel="icon" href="data:," />
    <main>
      <div id="items">
        {page.data.map((item) => (
          <h1>{item}</h1>
        ))}
      </div>
      <Pagination of={page} infinite />
    </main>
  </html>
)

const routes = route.group({ use: [web()] }, [
  route.get('/counted', async () => view(List, { page: await paginate(range(100), { perPage: 40 }) })),
  route.get('/cursor', async () => view(List, { page: await cursorPaginate(range(100), { perPage: 40 }) })),
])

describe.skipIf(!chromiumPath)('infinite scroll, in Chromium', () => {
  const open = useBrowser()
  const items = async (page) => (await page.locator('#items > *').allTextContents()).map(Number)

  it.each(['/counted', '/cursor'])(
    'adds each page of %s as the reader nears the end, under the strict CSP',
    async (path) => {
      const [{ url }, page] = await Promise.all([serve({ routes }), open()])
      await page.goto(url + path, { waitUntil: 'networkidle' })
      expect(await items(page)).toEqual(range(40))
      expect(await accessibilityFaults(page)).toEqual([])
      for (const count of [80, 100]) {
        await page.evaluate(() => scrollTo(0, document.body.scrollHeight))
        await expect.poll(() => items(page), { timeout: 10_000 }).toEqual(range(count))
      }
      expect([await page.getByRole('navigation').count(), page.complaints]).toEqual([0, []])
    },
  )

  it('falls back to links without JavaScript', async () => {
    const [{ url }, page] = await Promise.all([serve({ routes }), open({ javaScriptEnabled: false })])
    await page.goto(`${url}/counted`)
    await page.getByRole('link', { name: 'Next' }).click()
    await page.waitForURL(/page=2/)
    expect(await items(page)).toEqual(range(40, (step) => 40 + step))
  })

  it('leaves the link when a page fails to load', async () => {
    const [{ url }, page] = await Promise.all([serve({ routes }), open()])
    await page.route(/page=2/, (request) => request.fulfill({ status: 503 }))
    await page.goto(`${url}/counted`)
    await Promise.all([page.waitForResponse(/page=2/), page.evaluate(() => scrollTo(0, document.body.scrollHeight))])
    expect([await items(page), await page.getByRole('link', { name: 'Next' }).getAttribute('href')]).toEqual([
      range(40),
      '/counted?page=2',
    ])
  })
})
