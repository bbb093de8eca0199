import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { chromiumPath } from './environment.js'

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Starts Chromium for a suite. Gives the function that opens a page, which collects what its console complains of. */
export function useBrowser() {
  let browser
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath, args: OFFLINE })
  })
  afterAll(() => browser?.close())

  return async (options) => {
    const context = await browser.newContext(options)
    onTestFinished(() => context.close())
    const page = await context.newPage()
    page.setDefaultTimeout(15_000)
    const complaints = []
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()))
    page.on('pageerror', (error) => complaints.push(error.message))
    return Object.assign(page, { complaints })
  }
}

/** The serious and critical faults that axe finds. */
export async function accessibilityFaults(page) {
  await page.evaluate(axe.source)
  const { violations } = await page.evaluate(() => globalThis.axe.run())
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`)
}

/** Chooses in one of the admin's searchable pickers. */
export async function pick(within, label, search, choice) {
  const box = within.getByRole('combobox', { name: label, exact: true }).and(within.locator('input'))
  await box.locator('..').click()
  await box.pressSequentially(search)
  await within.locator('.ts-dropdown:visible .option', { hasText: choice }).click()
  await box.blur()
}
