import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { column, loadMigrations, Migrator, sql } from 'corvel/database'
import { beforeEach, describe, expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf, gate, scratchFolder } from '../support/engines.js'
import { resultOf, startScript } from '../support/processes.js'

const creating = (name) => ({
  up: (db) => db.schema.create(name, { id: column.id() }),
  down: (db) => db.schema.drop(name),
})

eachEngine('migrations', (engine) => {
  let url
  let db
  const tables = async () =>
    (await db.schema.tables()).map(({ name }) => name).filter((name) => name !== 'corvel_migrations')
  const states = async (migrations) =>
    (await new Migrator(db, migrations).status()).map(({ name, state, batch }) => `${name} ${state} ${batch}`)
  beforeEach(async () => {
    url = await engine.another()
    db = engine.open(undefined, url)
  })

  it('run in batches, and roll back by batch or by step', async () => {
    const first = { '9_a': creating('a'), '10_b': creating('b') }
    const all = { ...first, '11_c': creating('c'), '1_late': creating('late') }
    expect(await states(first)).toEqual(['9_a pending null', '10_b pending null'])
    expect(await db.schema.tables()).toEqual([])
    expect(await new Migrator(db, first).up()).toEqual(['9_a', '10_b'])
    expect([await new Migrator(db, all).up(), await new Migrator(db, all).up()]).toEqual([['1_late', '11_c'], []])
    expect(await states(first)).toEqual(['9_a applied 1', '10_b applied 1', '1_late missing 2', '11_c missing 2'])
    expect(await codeOf(new Migrator(db, first).rollback())).toBe('E_INVALID_MIGRATION')
    expect([await new Migrator(db, all).rollback(), await new Migrator(db, all).rollback({ steps: 1 })]).toEqual([
      ['11_c', '1_late'],
      ['10_b'],
    ])
    expect(await tables()).toEqual(['a'])
  })

  it('are undone when they fail, or else say what was applied', async () => {
    const broken = {
      up: (db) =>
        creating('half')
          .up(db)
          .then(() => db.execute(sql`nonsense`)),
    }
    const migrations = { a: creating('a'), b: broken, c: creating('c') }
    const error = await failureOf(new Migrator(db, migrations).up())
    expect(error).toMatchObject({ code: 'E_MIGRATION_FAILED', migration: 'b' })
    const mended = new Migrator(db, { ...migrations, b: creating('b') })
    if (engine.name === 'mysql') {
      expect(error.message).toMatch(/this was applied:\n {2}create table `half`/)
      expect([await states(migrations), await codeOf(mended.up())]).toEqual([
        ['a applied 1', 'b partial 1', 'c pending null'],
        'E_MIGRATION_PARTIAL',
      ])
      await db.schema.drop('half')
    } else {
      expect([error.applied, await tables()]).toEqual([[], ['a']])
    }
    expect([await mended.up({ retry: engine.name === 'mysql' }), await tables()]).toEqual([
      ['b', 'c'],
      ['a', 'b', 'c'],
    ])
  })

  it('can be pretended', async () => {
    await new Migrator(db, { a: creating('a') }).up()
    const statements = await db.pretend(() => new Migrator(db, { a: creating('a'), b: creating('b') }).up())
    expect([statements.map(({ sql }) => sql), await tables()]).toEqual([
      [expect.stringMatching(/^create table .b./)],
      ['a'],
    ])
  })

  it('can run outside a transaction', async () => {
    const outside = {
      transaction: false,
      up: (db) =>
        db.execute(
          sql.raw(
            { sqlite: 'vacuum', postgres: 'create index concurrently on a (id)', mysql: 'optimize table a' }[
              engine.name
            ],
          ),
        ),
    }
    expect(await new Migrator(db, { a: creating('a'), b: outside }).up()).toEqual(['a', 'b'])
  })

  it('alter a parent table, and keep its children', async () => {
    const up = async (db) => {
      await db.schema.create('parents', { id: column.id(), name: column.string() })
      await db.schema.create('children', { parent_id: column.integer().references('parents', { onDelete: 'cascade' }) })
      await db.table('children').insert({ parent_id: await db.table('parents').insert({ name: 'p' }) })
      await db.schema.alter('parents', (table) => table.change('name', column.text()))
    }
    await new Migrator(db, { a: { up } }).up()
    expect(await db.table('children').count()).toBe(1)
    expect(await codeOf(db.table('children').insert({ parent_id: 9 }))).toBe('E_FOREIGN_KEY_VIOLATION')
  })

  const migrating = (second) => `
    import { column, connect, Migrator } from 'corvel/database'
    import { setTimeout as sleep } from 'node:timers/promises'
    const db = connect(process.env.URL)
    const first = { up: (db) => sleep(200).then(() => db.schema.create('runs', { id: column.id() })) }
    console.log(JSON.stringify(await new Migrator(db, { a: first, b: { async up(db) { ${second} } } }).up()))
    await db.close()`
  const INSERT = "await db.table('runs').insert({});"
  const HANG = "console.log('hanging'); await sleep(60_000);"

  it('run once when several processes start together', async () => {
    const ran = await Promise.all([1, 2, 3].map(() => resultOf(migrating(INSERT), { env: { URL: url } })))
    expect([ran.flat(), await db.table('runs').count()]).toEqual([['a', 'b'], 1])
  })

  it.each([
    ['before', HANG + INSERT],
    ['after', INSERT + HANG],
  ])('leave no lock, and run nothing twice, when killed %s a write', async (moment, body) => {
    const killed = startScript(migrating(body), { env: { URL: url } })
    await killed.printed(/hanging/)
    await killed.stop('SIGKILL')
    const next = resultOf(migrating(INSERT), { env: { URL: url } })
    if (engine.name === 'mysql' && moment === 'after')
      expect((await failureOf(next)).message).toContain('insert into `runs`')
    else expect(await next).toEqual(['b'])
    expect(await db.table('runs').count()).toBe(1)
  })

  it('wait for the lock only so long', async () => {
    const [started, finish] = [gate(), gate()]
    const slow = { a: { up: () => Promise.all([started.open(), finish.opened]) } }
    const running = new Migrator(db, slow).up()
    await started.opened
    expect(await codeOf(new Migrator(engine.open(undefined, url), slow, { lockTimeoutMs: 100 }).up())).toBe(
      'E_LOCK_TIMEOUT',
    )
    finish.open()
    await running
  })
})

describe('loadMigrations', () => {
  it('takes named or default exports, and passes over other files', async () => {
    const folder = scratchFolder()
    const files = {
      '1_a.mjs': 'export const up = () => 1',
      '2_b.mjs': 'export default { up: () => 2 }',
      '2_b.d.ts': '',
      'notes.md': '',
    }
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
    expect(Object.entries(await loadMigrations(folder)).map(([name, { up }]) => [name, up()])).toEqual([
      ['1_a', 1],
      ['2_b', 2],
    ])
    expect(await codeOf(loadMigrations(join(folder, 'missing')))).toBe('E_INVALID_MIGRATION')
  })
})
