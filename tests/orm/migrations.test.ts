import { sql } from 'corvel/database'
import { column, model, planMigration } from 'corvel/orm'
import { beforeEach, expect, it } from 'vitest'
import { codeOf, eachEngine } from '../support/engines.js'
import { Article, ArticleTag, compile, createTables, Notice, Tag, Team, User } from './blog.js'

eachEngine('migrations from models', (engine) => {
  let db
  beforeEach(async () => {
    db = engine.open(undefined, await engine.another())
  })

  /** Runs a plan up, down and up again. Each time, the schema must be just what the models of that side have. */
  async function migrate(before, after, options) {
    await createTables(db, ...before)
    const plan = await planMigration(db, after, options)
    const { up, down } = await compile(plan)
    for (const [run, models] of [
      [up, after],
      [down, before],
      [up, after],
    ]) {
      await run(db)
      expect((await planMigration(db, models)).changes).toEqual([])
      expect((await db.schema.tables()).length).toBe(models.length)
    }
    return plan
  }

  it('create tables after those that they refer to', async () => {
    const { source } = await migrate([], [ArticleTag, Article, Notice, User, Tag, Team])
    expect(source).toContain(`
  await db.schema.create('articles', {
    id: column.id(),
    author_id: column.integer().references('users', { onDelete: 'cascade' }),
    title: column.string(),
    deleted_at: column.instant().nullable(),
  })`)
  })

  it('create tables that refer to each other, and every kind of column', async () => {
    const One = model('ones', {
      id: column.bigId(),
      otherId: column.uuid().references('others').nullable(),
      "it's */": column.string().default('a\'b"\\\n'),
    })
    const Other = model(
      'others',
      {
        id: column.uuid().primary(),
        oneId: column.bigint().references('ones').default(1n),
        price: column.decimal(8, 3).default('1.5'),
        data: column.json().default({ a: [1] }),
        at: column.instant().default(new Date(0)),
        size: column.integer().default(sql`1 + ${1}`),
        twice: column.integer().generated(sql`size * 2`),
        made: column.float().default(() => 1),
      },
      { unique: [['price', 'size']], indexes: [['at']] },
    )
    expect((await migrate([], [One, Other])).changes).toHaveLength(3)
  })

  it('change columns, indexes and keys, and flag what loses data', async () => {
    const Parent = model('parents', { id: column.id() })
    const reference = column.integer().nullable()
    const before = {
      id: column.id(),
      name: column.string(50).unique(),
      bio: column.text(),
      old: column.integer().index().nullable(),
      a: reference.references('parents'),
      b: reference,
      c: reference.references('parents'),
      kind: column.enum(['a']).default('a'),
    }
    const after = {
      id: column.id(),
      name: column.string(80),
      bio: column.string().index(),
      fresh: column.string().unique().nullable(),
      a: reference,
      b: reference.references('parents'),
      c: reference.references('parents', { onDelete: 'cascade' }),
      kind: column.enum(['a', 'b']).default('b'),
    }
    const { changes, source } = await migrate([Parent, model('things', before)], [Parent, model('things', after)])
    expect(changes.filter(({ losesData }) => losesData).map(({ summary }) => summary)).toEqual([
      "Change the column 'bio'",
      "Drop the column 'old'",
    ])
    expect(source).toContain("// LOSES DATA: every value in 'old'. If the column was renamed")
  })

  it('never guess a rename, but make one that they are told of', async () => {
    const [Before, After] = ['name', 'fullName'].map((key) =>
      model('people', { id: column.id(), [key]: column.string().unique() }),
    )
    await createTables(db, Before)
    await db.table('people').insert({ name: 'kept' })
    expect((await planMigration(db, [After])).changes.map(({ summary }) => summary)).toContain("Drop the column 'name'")
    const { changes } = await migrate([Before], [After], { renames: { people: { name: 'full_name' } } })
    expect([changes.length, await db.table('people').pluck('full_name')]).toEqual([1, ['kept']])
    expect(await codeOf(planMigration(db, [After], { renames: { people: { name: 'full_name' } } }))).toBe(
      'E_INVALID_MIGRATION',
    )
  })

  it('take unique away from a foreign key, and refuse to swap a key for an id', async () => {
    const reference = column.integer().references('teams')
    await migrate([Team, model('seats', { teamId: reference.unique() })], [Team, model('seats', { teamId: reference })])
    await createTables(db, model('codes', { code: column.string().primary() }))
    expect(await codeOf(planMigration(db, [model('codes', { id: column.id(), code: column.string() })]))).toBe(
      'E_INVALID_MIGRATION',
    )
  })

  it('leave alone what was made by hand', async () => {
    await createTables(db, Team, Tag)
    await db.execute(sql`create unique index my_name_unique on teams (name, id)`)
    expect((await planMigration(db, [Team])).changes).toEqual([])
  })
})
