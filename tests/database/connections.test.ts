import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { createApp, DB } from 'corvel'
import { Container } from 'corvel/container'
import { ConnectionError, column, connect, sql } from 'corvel/database'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { codeOf, eachEngine, failureOf, scratchFolder } from '../support/engines.js'
import { startProxy } from '../support/proxy.js'
import { createPeople, idsOf, range } from './people.js'
import { startTlsFront } from './tls-front.js'

const countTeams = (db) => db.table('teams').count()

eachEngine('connections', (engine) => {
  beforeAll(() => createPeople(engine.db))

  it('can be several, of which the first is the default', async () => {
    const app = createApp({
      database: { connections: { main: engine.url, other: { driver: 'sqlite', file: ':memory:' } } },
    })
    onTestFinished(() => app.close())
    await app.run(async () => {
      expect([
        await countTeams(DB),
        await DB.connection('other').schema.tables(),
        DB.connection('main').driver,
      ]).toEqual([3, [], engine.name])
      expect(await codeOf(() => DB.connection('nope'))).toBe('E_UNKNOWN_CONNECTION')
    })
  })

  it('put the prefix on real tables only, in every clause', async () => {
    const db = engine.open({ prefix: 'cb_' })
    await createPeople(db)
    await db.table('users').where('users.id', 4).delete()
    const members = db.table('users as teams').select('teams.team_id').whereColumn('teams.id', '<', 'teams.age')
    const query = db
      .table('users')
      .withCte('named', db.table('teams').select('teams.*'))
      .join('named', 'named.id', 'users.team_id')
      .join('teams as t', 't.id', 'named.id')
      .whereIn('t.id', members)
      .whereExists(db.table('teams').whereColumn('teams.id', 'users.team_id'))
      .groupBy('users.name', 't.name')
      .having('users.name', '!=', 'bo')
      .orderBy('users.name')
    expect(await query.select('users.name', 't.name as team').get()).toEqual([{ name: 'ada', team: 'red' }])
    expect(await db.table('users as u').where('u.id', 1).update({ age: 1 })).toBe(1)
    expect([
      await db.select(sql`select count(*) as size from cb_users`),
      await engine.db.table('users').count(),
    ]).toEqual([[{ size: 3 }], 4])
    expect(
      (await db.schema.inspect()).map(({ name, foreignKeys }) => [name, foreignKeys[0]?.references.table]),
    ).toEqual([
      ['teams', undefined],
      ['users', 'teams'],
    ])
    expect(await failureOf(db.table('teams').insert({ name: 'red' }))).toMatchObject({ table: 'teams', column: 'name' })
  })

  it('read from a replica until the scope has written', async () => {
    const replica = await engine.another()
    await createPeople(engine.open(undefined, replica))
    await engine.open(undefined, replica).table('teams').insert({ name: 'only on the replica' })
    const db = engine.open({ replicas: [replica] })
    const container = new Container()
    await container.run(async () => {
      expect([
        await countTeams(db),
        await db.transaction(() => countTeams(db)),
        await db.table('teams').fromPrimary().count(),
      ]).toEqual([4, 3, 3])
      await db.table('teams').where('id', 0).delete()
      expect([await countTeams(db), await container.run(() => countTeams(db))]).toEqual([3, 4])
    })
  })

  it('refuse writes when they are read-only', async () => {
    const db = engine.open({ readOnly: true })
    expect([await countTeams(db), await codeOf(db.table('teams').insert({ name: 'x' }))]).toEqual([3, 'E_QUERY'])
  })

  it.each([5, false])('keep no more prepared statements than %s', async (preparedStatements) => {
    const db = engine.open({ preparedStatements, pool: { max: 1 } })
    for (const limit of [...range(30), ...range(30)])
      expect(await idsOf(db.table('users').where('id', '<', 2).limit(limit))).toEqual([1])
    const open = {
      postgres: () => db.table('pg_prepared_statements').count(),
      async mysql() {
        const rows = await db.select(
          sql`show session status where variable_name in ('Com_stmt_prepare', 'Com_stmt_close')`,
        )
        return Math.abs(rows[0].Value - rows[1].Value)
      },
    }[engine.name]
    if (open) expect(await open()).toBe(Number(preparedStatements))
  })

  it('finish their work before they close, and then refuse more', async () => {
    const db = engine.open()
    const running = db.transaction(() => countTeams(db))
    await db.close()
    expect([await running, await codeOf(countTeams(db))]).toEqual([3, 'E_CONNECTION'])
  })

  it.runIf(engine.name === 'sqlite')(
    'give an owned file WAL and foreign keys, and leave an existing one its journal',
    async () => {
      const file = join(scratchFolder(), 'theirs.db')
      writeFileSync(file, '')
      expect([
        ...(await engine.db.select(sql`pragma journal_mode`)),
        ...(await engine.db.select(sql`pragma foreign_keys`)),
      ]).toEqual([{ journal_mode: 'wal' }, { foreign_keys: 1 }])
      expect(await engine.open({ existing: true }, file).select(sql`pragma journal_mode`)).toEqual([
        { journal_mode: 'delete' },
      ])
    },
  )

  it.runIf(engine.name === 'postgres')('take a schema', async () => {
    await engine.db.execute(sql`create schema "Other"`)
    const db = engine.open(undefined, `${engine.url}?schema=Other`)
    await db.schema.create('teams', { id: column.id() })
    expect([await db.schema.tables(), await countTeams(db), await engine.db.table('Other.teams').count()]).toEqual([
      [{ name: 'teams', kind: 'table' }],
      0,
      0,
    ])
  })

  it.runIf(engine.name === 'postgres')('never fall back from their schema on public', async () => {
    await engine.db.execute(sql`create schema tenant`)
    expect(await codeOf(engine.open({ schema: 'tenant' }).table('users').everyRow().delete())).toBe('E_QUERY')
    expect((await failureOf(engine.open({ schema: 'typo' }).schema.tables())).message).toContain(
      'there is no schema "typo"',
    )
  })

  it.runIf(engine.name === 'mysql')('take a charset', async () => {
    expect(
      await engine.open({ charset: 'latin1' }).select(sql`select @@character_set_client as name, ${'é'} as text`),
    ).toEqual([{ name: 'latin1', text: 'é' }])
  })

  describe.runIf(engine.name !== 'sqlite')('to a server', () => {
    it('can be given in parts, or by a Unix socket', async () => {
      const { hostname, port, username, password, pathname } = new URL(engine.url)
      const parts = { driver: engine.name, user: username, password, database: pathname.slice(1) }
      const folder = scratchFolder()
      const path = join(folder, '.s.PGSQL.5432')
      await startProxy(engine.url, { path })
      expect(await countTeams(engine.open(undefined, { ...parts, host: hostname, port: Number(port) }))).toBe(3)
      expect(
        await countTeams(engine.open(undefined, { ...parts, socket: engine.name === 'postgres' ? folder : path })),
      ).toBe(3)
    })

    it("use TLS, and check the server's certificate and its name", async () => {
      const { url, certificate } = await startTlsFront(engine)
      const named = url.replace('127.0.0.1', 'localhost')
      expect(await countTeams(engine.open({ tls: { ca: certificate } }, named))).toBe(3)
      expect(await countTeams(engine.open(undefined, `${url}?sslmode=no-verify`))).toBe(3)
      expect(await failureOf(countTeams(engine.open(undefined, `${named}?sslmode=require`)))).toMatchObject({
        code: 'E_CONNECTION',
        message: expect.stringContaining('self-signed'),
      })
      expect(await failureOf(countTeams(engine.open({ tls: { ca: certificate } }, url)))).toMatchObject({
        code: 'E_CONNECTION',
        message: expect.stringContaining('altnames'),
      })
    })

    it('recover after the server drops them', async () => {
      const proxy = await startProxy(engine.url)
      const db = engine.open(undefined, proxy.url)
      await Promise.all(range(5, () => countTeams(db)))
      proxy.cut()
      expect(await countTeams(db)).toBe(3)

      const lost = db.transaction(async () => {
        await db.table('teams').insert({ name: 'lost' })
        proxy.setDown(true)
        await countTeams(db)
      })
      expect(await failureOf(lost)).toBeInstanceOf(ConnectionError)
      expect(await failureOf(countTeams(db))).toMatchObject({ code: 'E_CONNECTION', status: 503 })
      proxy.setDown(false)
      expect(await countTeams(db)).toBe(3)
    })

    it('fall back on the primary while a replica is down', async () => {
      const proxy = await startProxy(engine.url)
      proxy.setDown(true)
      expect(await countTeams(engine.open({ replicas: [proxy.url] }))).toBe(3)
    })

    it('never show the password', async () => {
      const db = engine.open(
        undefined,
        Object.assign(new URL(engine.url), { username: 'nobody_at_all', password: 'hunter2' }).href,
      )
      const error = await failureOf(countTeams(db))
      expect(error).toBeInstanceOf(ConnectionError)
      expect(inspect([error, db, db.table('teams')], { depth: 20 })).not.toContain('hunter2')
    })
  })
})

describe('connect', () => {
  it.each([
    ['redis://localhost', 'E_INVALID_DATABASE_URL'],
    ['postgres://me:hunter2#x@localhost/db', 'E_INVALID_DATABASE_URL'],
    ['mysql://me:hunter2@localhost/db?sslmdoe=require', 'E_INVALID_DATABASE_URL'],
    ['sqlite:', 'E_INVALID_CONNECTION'],
    [undefined, 'E_INVALID_CONNECTION'],
    [{ url: 'sqlite::memory:', perfix: 'a' }, 'E_INVALID_CONNECTION'],
    [{ connections: {} }, 'E_INVALID_CONNECTION'],
  ])('refuses %j', async (config, code) => {
    const error = await failureOf(() => connect(config))
    expect(error.code).toBe(code)
    expect(inspect(error)).not.toContain('hunter2')
  })
})
