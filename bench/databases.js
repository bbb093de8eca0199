import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { connect, sql } from '../dist/entries/database.js'

const SERVERS = { PostgreSQL: process.env.CORVEL_TEST_POSTGRES, MariaDB: process.env.CORVEL_TEST_MYSQL }

/** Calls back with an empty database on SQLite, and on each of the other `engines` whose server the environment names. */
export async function onEachEngine(work, engines = ['SQLite', ...Object.keys(SERVERS)]) {
  const folder = mkdtempSync(join(tmpdir(), 'corvel-bench-'))
  await work('SQLite', join(folder, 'bench.db')).finally(() => rmSync(folder, { recursive: true }))

  for (const [engine, url] of Object.entries(SERVERS)) {
    if (!engines.includes(engine)) continue
    if (!url) {
      console.log(`${engine} is skipped: the environment names no server.`)
      continue
    }
    const name = `corvel_bench_${randomBytes(4).toString('hex')}`
    const server = connect(url)
    await server.execute(sql.raw(`create database ${name}`))
    try {
      await work(engine, Object.assign(new URL(url), { pathname: name }).href)
    } finally {
      await server.execute(sql.raw(`drop database ${name}`))
      await server.close()
    }
  }
}
