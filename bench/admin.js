// How `corvel admin` bears a table of a million rows, and how much a list page loads.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { chromium } from 'playwright-core'
import { column, connect, sql } from '../dist/entries/database.js'
import { onEachEngine } from './databases.js'
import { quantile, timed, withSpread } from './figures.js'

const SIZES = { small: 10_000, large: 1_000_000 }
const ROUNDS = 9
const REQUESTS = 30
const TOKEN = 'bench'

async function fill(url) {
  const db = connect(url)
  await db.schema.create('owners', { id: column.id(), name: column.string() })
  await db.table('owners').insert(Array.from({ length: 100 }, (_, index) => ({ name: `Owner ${index}` })))
  for (const [table, size] of Object.entries(SIZES)) {
    await db.schema.create(table, {
      id: column.id(),
      name: column.string(),
      owner_id: column.integer().references('owners'),
      price: column.decimal(),
      made_at: column.instant(),
    })
    const rowAt = (index) => ({
      name: `Generated item ${(index * 7919) % size}`,
      owner_id: (index % 100) + 1,
      price: `${index % 1000}.50`,
      made_at: new Date(1.7e12 + index * 60_000),
    })
    for (let start = 0; start < size; start += 10_000)
      await db.table(table).insert(Array.from({ length: 10_000 }, (_, index) => rowAt(start + index)))
    if (db.driver === 'postgres') await db.execute(sql`vacuum analyze ${sql.table(table)}`)
  }
  await db.close()
}

async function withAdmin(url, work) {
  const bin = fileURLToPath(new URL('../bin/corvel.js', import.meta.url))
  const server = spawn(process.execPath, [bin, 'admin', url, '--port', '0'], {
    env: { ...process.env, CORVEL_ADMIN_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const [link] = /http:\S+/.exec((await once(server.stdout, 'data'))[0])
  const get = async (path) => {
    const reply = await fetch(new URL(`/admin/data/${path}`, link), {
      headers: { authorization: `Bearer ${TOKEN}`, accept: 'text/html' },
    })
    if (!reply.ok) throw new Error(`${path} gave ${reply.status}.`)
    return reply
  }
  const megabytes = async () =>
    Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', server.pid])).stdout) / 1024
  try {
    return await work({ link, get, page: async (path) => (await get(path)).text(), megabytes })
  } finally {
    server.kill()
    await once(server, 'exit')
  }
}

async function firstPages({ page }) {
  const rounds = []
  for (let round = -1; round < ROUNDS; round++) {
    const times = { small: [], large: [] }
    for (let count = 0; count < REQUESTS; count++)
      for (const table of Object.keys(SIZES)) times[table].push(await timed(() => page(table)))
    if (round >= 0) rounds.push([quantile(times.small, 0.5), quantile(times.large, 0.5)])
  }
  const ms = quantile(
    rounds.map(([, large]) => large),
    0.5,
  )
  return `${withSpread(rounds.map(([small, large]) => large / small))}, ${ms.toFixed(1)} ms`
}

async function exporting({ get, page, megabytes }, query) {
  await page('owners')
  const before = await megabytes()
  const [memory, waits] = [[], []]
  let isDone = false
  const repeat = async (work) => {
    for (; !isDone; await sleep(50)) await work()
  }
  const watchers = [
    repeat(async () => memory.push(await megabytes())),
    repeat(async () => waits.push(await timed(() => page('owners')))),
  ]
  let lines = 0
  const ms = await timed(async () => {
    for await (const chunk of (await get(`large/export.csv${query}`)).body)
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
  }).finally(() => {
    isDone = true
  })
  await Promise.all(watchers)
  if (lines !== SIZES.large + 1) throw new Error(`The export had ${lines} lines.`)
  const [added, median, longest] = [Math.max(...memory) - before, quantile(waits, 0.5), quantile(waits, 1)].map(
    Math.round,
  )
  return `+${added} MB in ${(ms / 1000).toFixed(0)} s; others waited ${median} ms, ${longest} at most`
}

async function listWeight({ link }) {
  const browser = await chromium.launch({
    executablePath: process.env.CORVEL_TEST_CHROMIUM ?? '/usr/bin/chromium',
    args: ['--disable-background-networking'],
  })
  const weights = []
  for (const theme of ['classic', 'cerulean', 'cyborg', 'darkly', 'lumen', 'simplex', 'slate', 'spacelab', 'united']) {
    const page = await browser.newPage()
    await page.context().addCookies([{ name: 'corvel_admin_theme', value: theme, url: link }])
    await page.goto(link.replace('/admin', '/admin/data/small'), { waitUntil: 'networkidle' })
    const loaded = () =>
      page.evaluate(() =>
        performance
          .getEntriesByType('resource')
          .filter(({ name }) => /\.(js|css)(\?|$)/.test(name))
          .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0),
      )
    const first = await loaded()
    await page.getByRole('button', { name: 'Filters', exact: true }).click()
    await page.locator('.ts-control').waitFor()
    weights.push([first, await loaded()])
  }
  await browser.close()
  const [first, withFilters] = [0, 1].map((index) =>
    (Math.max(...weights.map((each) => each[index])) / 1000).toFixed(0),
  )
  return `A list loads ${first} KB of script and CSS in the heaviest theme, and ${withFilters} KB once its filters are open.`
}

await onEachEngine(async (engine, url) => {
  await fill(url)
  if (engine === 'SQLite') console.log(await withAdmin(url, listWeight))
  console.log(engine)
  console.log(`  first page, a million rows over ten thousand: ${await withAdmin(url, firstPages)}`)
  // Each export gets a new process, whose memory no earlier work has grown.
  console.log(`  export: ${await withAdmin(url, (admin) => exporting(admin, ''))}`)
  console.log(`  export, sorted with no index: ${await withAdmin(url, (admin) => exporting(admin, '?sort=name'))}`)
})
