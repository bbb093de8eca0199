import { column, ForeignKeyViolationError, sql, UniqueViolationError } from 'corvel/database'
import { beforeEach, describe, expect, it } from 'vitest'
import { codeOf, eachEngine, failureOf } from '../support/engines.js'
import { createPeople } from './people.js'

eachEngine('the schema', (engine) => {
  let db
  let schema
  const columnOf = async (table, name) => (await schema.describe(table)).columns.find((each) => each.name === name)
  const indexesOf = async (table) =>
    (await schema.describe(table)).indexes.map(({ columns, unique }) => `${columns}${unique ? '!' : ''}`).sort()
  beforeEach(async () => {
    db = engine.open(undefined, await engine.another())
    schema = db.schema
    await createPeople(db)
  })

  it('describes every kind of column as it was created', async () => {
    const values = ["it's", 'a\\b', 'é,)']
    await schema.create('kinds', {
      id: column.id(),
      big: column.bigint().default(2n ** 60n),
      ratio: column.float().default(-1.5),
      count: column.integer().default(-3),
      price: column.decimal(8, 3).default('1.5'),
      flag: column.boolean().default(true),
      code: column.string(12).default("o'k\\"),
      body: column.text().default('null'),
      uuid: column.uuid().nullable(),
      kind: column.enum(values).default('a\\b'),
      single: column.enum(['one']).default('one'),
      day: column.date().defaultNow(),
      at: column.instant().defaultNow(),
      data: column.json().default({ a: 1 }),
      bytes: column.binary().nullable(),
      twice: column.integer().generated(sql`${sql.column('count')} * ${2}`),
    })
    const value = (given) => ({ default: { kind: 'value', value: given } })
    expect((await schema.describe('kinds')).columns).toMatchObject([
      { name: 'id', type: 'integer', autoIncrement: true, nullable: false },
      { type: 'bigint', ...value(2n ** 60n) },
      { type: 'float', ...value(-1.5) },
      { type: 'integer', ...value(-3) },
      { type: 'decimal', precision: 8, scale: 3, ...value('1.500') },
      { type: 'boolean', ...value(true) },
      { type: 'string', length: 12, ...value("o'k\\") },
      { type: 'text', ...value('null') },
      { type: 'uuid', nullable: true, default: undefined },
      { type: 'enum', values, ...value('a\\b') },
      { type: 'enum', values: ['one'] },
      { type: 'date', default: { kind: 'now' } },
      { type: 'instant', default: { kind: 'now' } },
      { type: 'json', ...value({ a: 1 }) },
      { type: 'binary' },
      { type: 'integer', generated: true },
    ])
    const row = await db.table('kinds').find(await db.table('kinds').insert({}))
    expect(row).toMatchObject({
      big: 2n ** 60n,
      price: '1.500',
      flag: true,
      code: "o'k\\",
      kind: 'a\\b',
      data: { a: 1 },
      twice: -6,
      day: row.at.toISOString().slice(0, 10),
    })
    expect(Math.abs(row.at - Date.now())).toBeLessThan(60_000)
  })

  it('describes keys, indexes and views', async () => {
    await schema.create(
      'seats',
      { row: column.integer(), place: column.integer(), parent: column.integer().nullable() },
      (table) => table.primary(['place', 'row']),
    )
    await schema.create(
      'tickets',
      {
        id: column.id(),
        a: column.integer(),
        b: column.integer(),
        after: column.integer().references('tickets', { onDelete: 'set null' }).nullable(),
      },
      (table) => table.foreign(['a', 'b'], 'seats', { onDelete: 'cascade' }).unique(['b', 'a'], { name: 'one_each' }),
    )
    await db.execute(sql`create view names as select name from users`)
    expect((await schema.describe('seats')).primaryKey).toEqual(['place', 'row'])
    expect(
      (await schema.describe('tickets')).foreignKeys.sort((left, right) => left.columns.length - right.columns.length),
    ).toMatchObject([
      { columns: ['after'], references: { table: 'tickets', columns: ['id'] }, onDelete: 'set null' },
      { columns: ['a', 'b'], references: { table: 'seats', columns: ['place', 'row'] }, onDelete: 'cascade' },
    ])
    expect(await indexesOf('tickets')).toEqual(['a,b', 'after', 'b,a!'])
    expect((await schema.inspect()).map(({ name, kind }) => `${kind} ${name}`)).toEqual([
      'view names',
      'table seats',
      'table teams',
      'table tickets',
      'table users',
    ])
    expect(await schema.describe('nothing')).toBeNull()
  })

  it("describes the engine's own enums", async () => {
    const statements = {
      sqlite: [`create table moods (mood text, constraint known check ([mood] in ('up', 'it''s')))`],
      postgres: [
        `create type mood as enum ('up', 'it''s')`,
        'create domain feeling as mood',
        'create table moods (mood feeling)',
      ],
      mysql: [`create table moods (mood enum('up', 'it''s'))`],
    }
    for (const text of statements[engine.name]) await db.execute(sql.raw(text))
    expect(await columnOf('moods', 'mood')).toMatchObject({ type: 'enum', values: ['up', "it's"] })
  })

  it('adds, renames and drops columns, and keeps the rows', async () => {
    await schema.alter('users', (table) => {
      table.add('joined', column.instant().defaultNow()).add('boss_id', column.integer().references('users').nullable())
      table.add('code', column.string().nullable().unique()).rename('status', 'state').drop('team_id').drop('settings')
    })
    expect(await db.table('users').find(2)).toEqual({
      id: 2,
      name: 'bo',
      age: 25,
      balance: '0.20',
      state: 'banned',
      joined: expect.any(Date),
      boss_id: null,
      code: null,
    })
    expect(await indexesOf('users')).toEqual(['boss_id', 'code!', 'name!'])
    expect(await columnOf('users', 'state')).toMatchObject({ type: 'enum' })
    expect(await failureOf(db.table('users').where('id', 1).update({ boss_id: 99 }))).toBeInstanceOf(
      ForeignKeyViolationError,
    )
    await schema.alter('users', (table) => table.drop('state'))
    expect(await columnOf('users', 'state')).toBeUndefined()
  })

  it('changes a column, and keeps its keys', async () => {
    await schema.alter('users', (table) =>
      table
        .change('name', column.text().nullable())
        .change('status', column.enum(['active', 'banned', 'away']).default('away'))
        .change('balance', column.decimal(12, 4))
        .change('age', column.string(5).nullable()),
    )
    expect(await db.table('users').find(1)).toMatchObject({
      name: 'ada',
      status: 'active',
      balance: '10.1000',
      age: '36',
    })
    expect(await db.table('users').find(await db.table('users').insert({ balance: 1 }))).toMatchObject({
      name: null,
      status: 'away',
    })
    expect(await failureOf(db.table('users').insert({ name: 'ada', balance: 1 }))).toBeInstanceOf(UniqueViolationError)
    await schema.alter('users', (table) =>
      table.change('age', column.integer().nullable()).change('status', column.string()),
    )
    expect([await db.table('users').sum('age'), await columnOf('users', 'status')]).toMatchObject([
      102,
      { type: 'string', default: undefined },
    ])
  })

  it.each([
    [(table) => table.change('name', column.string(3))],
    [(table) => table.change('name', column.integer())],
    [(table) => table.change('balance', column.decimal(10, 0))],
    [(table) => table.change('balance', column.integer())],
    [(table) => table.change('age', column.integer())],
    [(table) => table.change('status', column.enum(['active']))],
    [(table) => table.add('rank', column.integer())],
  ])('refuses %s, which would lose or invent values', async (change) => {
    const before = [await schema.describe('users'), await db.table('users').get()]
    expect(await codeOf(schema.alter('users', change))).toBe('E_LOSSY_CHANGE')
    expect([await schema.describe('users'), await db.table('users').get()]).toEqual(before)
  })

  it("refuses to cut microseconds, and keeps a column's own check", async () => {
    const precise = { sqlite: 'datetime', postgres: 'timestamptz(6)', mysql: 'datetime(6)' }[engine.name]
    await db.execute(sql.raw(`create table theirs (at ${precise}, size int check (size < 100))`))
    await db.table('theirs').insert({ at: '2026-01-01T00:00:00.000001Z' })
    expect(await codeOf(schema.alter('theirs', (table) => table.change('at', column.instant().nullable())))).toBe(
      'E_LOSSY_CHANGE',
    )
    await schema.alter('theirs', (table) => table.change('size', column.bigint().nullable()))
    expect(await codeOf(db.table('theirs').insert({ size: 500 }))).toBe('E_CHECK_VIOLATION')
  })

  it('replaces a foreign key that a change restates', async () => {
    await schema.alter('users', (table) =>
      table.change('team_id', column.integer().references('teams', { onDelete: 'cascade' }).nullable()),
    )
    expect((await schema.describe('users')).foreignKeys).toMatchObject([{ onDelete: 'cascade' }])
  })

  it('adds and drops indexes and keys', async () => {
    await schema.alter('users', (table) =>
      table.dropIndex(['name']).dropForeign('team_id').index(['age', 'status'], { name: 'by_age' }),
    )
    await db.table('users').insert({ name: 'ada', team_id: 99 })
    expect(await failureOf(schema.alter('users', (table) => table.unique('name')))).toBeInstanceOf(UniqueViolationError)
    expect(await failureOf(schema.alter('users', (table) => table.foreign('team_id', 'teams')))).toBeInstanceOf(
      ForeignKeyViolationError,
    )
    await schema.alter('users', (table) => table.dropIndex('by_age'))
    expect(await indexesOf('users')).toEqual(['team_id'])

    await schema.create('keyless', { a: column.integer().nullable(), b: column.integer() })
    await schema.alter('keyless', (table) => table.primary('b').primary(['b', 'a']))
    expect(await schema.describe('keyless')).toMatchObject({
      primaryKey: ['b', 'a'],
      columns: [{ nullable: false }, { nullable: false }],
    })
  })

  it('alters a table that others refer to, and loses no child', async () => {
    await schema.create('posts', {
      id: column.id(),
      user_id: column.integer().references('users', { onDelete: 'cascade' }),
    })
    await db.table('posts').insert([{ user_id: 1 }, { user_id: 2 }])
    await db.table('users').where('id', 4).delete()
    await schema.alter('users', (table) => table.change('name', column.string(100)))
    expect([await db.table('posts').count(), await db.table('users').insert({ name: 'new' })]).toEqual([2, 5])
    await db.table('users').where('id', 1).delete()
    expect(await db.table('posts').count()).toBe(1)
  })

  it('renames and drops tables, and frees their names', async () => {
    expect(await codeOf(schema.drop('teams'))).toBe('E_SCHEMA')
    await schema.rename('teams', 'squads')
    await schema.create('teams', { id: column.id(), name: column.string().unique() })
    expect((await schema.describe('users')).foreignKeys[0].references.table).toBe('squads')
    await schema.drop('users')
    await schema.dropIfExists('users')
    expect((await schema.tables()).map(({ name }) => name)).toEqual(['squads', 'teams'])
  })

  it('names long indexes so that they differ', async () => {
    const [table, long] = ['t'.repeat(50), 'c'.repeat(50)]
    await schema.create(table, { [`${long}1`]: column.integer().unique(), [`${long}2`]: column.integer().unique() })
    expect((await schema.describe(table)).indexes).toHaveLength(2)
  })

  it.each([
    [() => schema.alter('nothing', (table) => table.drop('a')), 'no table "nothing"'],
    [() => schema.alter('users', (table) => table.drop('nope')), 'no column "nope"'],
    [() => schema.alter('teams', (table) => table.drop('id')), 'primary key'],
    [() => schema.create('a', { b: column.integer().references('nothing') }), 'Create that table first'],
    [() => schema.create('a', { b: 'string' }), 'not a column'],
  ])('explains %s', async (change, words) => {
    expect((await failureOf(change)).message).toContain(words)
  })

  it('is changed all or nothing, where the engine can', async () => {
    const change = () => schema.alter('users', (table) => table.drop('age').drop('nope'))
    if (engine.name === 'mysql') expect((await failureOf(db.transaction(change))).message).toContain('would commit')
    else await failureOf(change)
    expect(await columnOf('users', 'age')).toBeDefined()
  })

  it('is seen by a connection that prepared its statements before the change', async () => {
    const [mine, theirs] = [engine.db, engine.open()]
    await mine.schema.create('changing', { id: column.id() })
    await mine.table('changing').find(await mine.table('changing').insert({}))
    await theirs.schema.alter('changing', (table) => table.add('data', column.json().nullable()))
    expect(await mine.table('changing').find(await mine.table('changing').insert({ data: [1] }))).toEqual({
      id: 2,
      data: [1],
    })
  })

  describe.runIf(engine.name === 'sqlite')('when a table is built anew', () => {
    it('keeps the rest of its definition', async () => {
      for (const text of [
        `create table "odd, (one)" ( -- a comment, with 'quotes
           code text collate nocase not null on conflict fail primary key,
           [size] int constraint positive check (size > 0 and size not in (13)) default (1 + 1),
           team int references teams on delete set null not deferrable,
           label text generated always as (code || ',') virtual,
           unique (size, team) check (length(code) < 9)) without rowid`,
        'create index big on "odd, (one)" (size) where size > 5',
        `create trigger noted after insert on "odd, (one)" begin insert into teams (name) values (new.code); end`,
        'create view sizes as select size from "odd, (one)"',
        `insert into "odd, (one)" (code, team) values ('a', 3)`,
      ]) {
        await db.execute(sql.raw(text))
      }
      const odd = db.table(sql.table('odd, (one)'))
      await schema.alter('odd, (one)', (table) =>
        table.change('size', column.bigint().default(7)).change('team', column.integer().nullable()),
      )
      expect(await odd.find('A')).toEqual({ code: 'a', size: 2, team: 3, label: 'a,' })
      expect(await indexesOf('odd, (one)')).toEqual(['size', 'size,team!'])
      for (const values of [{ code: 'b', size: 13 }, { code: 'far too long' }])
        expect(await codeOf(odd.insert(values))).toBe('E_CHECK_VIOLATION')
      await odd.insert({ code: 'b' })
      await db.table('teams').where('id', 3).delete()
      expect([
        await db.table('sizes').sum('size'),
        await db.table('teams').count(),
        await odd.whereNull('team').count(),
      ]).toEqual([9, 4, 2])
      expect(await db.select(sql`select wr from pragma_table_list('odd, (one)')`)).toEqual([{ wr: 1 }])
    })

    it('refuses inside a transaction, where dropping it would cascade', async () => {
      expect(
        await codeOf(db.transaction(() => schema.alter('teams', (table) => table.change('name', column.text())))),
      ).toBe('E_SCHEMA')
    })
  })
})
