import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { connect, sql } from 'corvel/database'
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest'
import { mysqlUrl, postgresUrl } from './environment.js'

const servers = { postgres: postgresUrl, mysql: mysqlUrl }

/** A folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'corvel-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Makes an empty database of its own on an engine. */
export async function createDatabase(name) {
  if (name === 'sqlite') {
    const folder = mkdtempSync(join(tmpdir(), 'corvel-test-'))
    return { url: `sqlite:${join(folder, 'test.db')}`, drop: () => rmSync(folder, { recursive: true, force: true }) }
  }
  const database = `corvel_test_${randomBytes(6).toString('hex')}`
  const run = async (text) => {
    const server = connect(servers[name])
    await server.execute(sql.raw(text)).finally(() => server.close())
  }
  await run(`create database ${database}`)
  const url = Object.assign(new URL(servers[name]), { pathname: database }).href
  return { url, drop: () => run(`drop database ${database}${name === 'postgres' ? ' with (force)' : ''}`) }
}

/** Runs one suite on each engine, with a database that its tests share. An engine that is not there is skipped. */
export function eachEngine(title, suite, names = ['sqlite', 'postgres', 'mysql']) {
  for (const name of names) {
    describe.skipIf(name !== 'sqlite' && !servers[name])(`${title} on ${name}`, () => {
      let made
      const engine = {
        name,
        url: '',
        db: undefined,
        /** Another connection to the same database, closed when the current test ends. */
        open(options, url = engine.url) {
          const db = connect(url, options)
          onTestFinished(() => db.close())
          return db
        },
        /** The URL of a second, empty database, dropped when the current test ends. */
        async another() {
          const other = await createDatabase(name)
          onTestFinished(other.drop)
          return other.url
        },
      }
      beforeAll(async () => {
        made = await createDatabase(name)
        Object.assign(engine, { url: made.url, db: connect(made.url) })
      })
      afterAll(async () => {
        await engine.db?.close()
        await made?.drop()
      })
      suite(engine)
    })
  }
}

/** The SQL that a callback sends. */
export async function statementsOf(db, work) {
  const statements = []
  const stop = db.onStatement(({ statement }) => statements.push(statement.sql))
  try {
    await work()
  } finally {
    stop()
  }
  return statements
}

/** What a callback throws or rejects with. The test fails if it does neither. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work)
  } catch (error) {
    return error
  }
  expect.fail('Nothing was thrown.')
}

export const codeOf = async (work) => (await failureOf(work)).code

/** A promise, with the function that fulfils it. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { open, opened }
}
