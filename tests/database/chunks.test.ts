import { column, sql } from 'corvel/database'
import { beforeEach, expect, it } from 'vitest'
import { eachEngine } from '../support/engines.js'
import { resultOf } from '../support/processes.js'
import { range } from './people.js'

eachEngine('chunks and streams', (engine) => {
  const jobs = () => engine.db.table('jobs')
  beforeEach(async () => {
    await engine.db.schema.dropIfExists('jobs')
    await engine.db.schema.create('jobs', {
      id: column.id(),
      rank: column.integer().index(),
      done: column.boolean().default(false),
    })
    await jobs().insert(range(1200, (number) => ({ rank: number % 7 })))
  })

  const changes = {
    updated: (rows) => rows.update({ done: true, rank: sql`${sql.column('rank')} + 100` }),
    deleted: (rows) => rows.delete(),
    added: () => jobs().insert(range(100, () => ({ rank: 9 }))),
  }
  for (const [name, change] of Object.entries(changes)) {
    it.each(['id', 'rank'])(`visit each row once, by %s, while rows are ${name}`, async (order) => {
      const seen = []
      await jobs()
        .where('done', false)
        .orderBy(order)
        .chunk(100, async (rows) => {
          const ids = rows.map(({ id }) => id)
          seen.push(...ids)
          await change(jobs().whereIn('id', ids))
        })
      expect(seen.sort((left, right) => left - right)).toEqual(range(1200))
    })
  }

  it('visit each row once while a composite key is changed', async () => {
    await engine.db.schema.create('links', { a: column.integer().primary(), b: column.integer().primary() })
    const links = engine.db.table('links')
    await links.insert(range(4, (b) => ({ a: b < 4 ? 1 : 3, b })))
    const seen = []
    await links.chunk(2, (rows) => seen.push(...rows.map(({ b }) => b)) && links.where('a', 1).update({ a: 2 }))
    expect(seen.sort()).toEqual([1, 2, 3, 4])
  })

  it('stop when the callback returns false', async () => {
    const sizes = []
    await jobs().chunk(500, (rows) => sizes.push(rows.length) < 2)
    expect(sizes).toEqual([500, 500])
  })

  it('let other queries run inside the loop, in a transaction too', async () => {
    const walk = async () => {
      const ids = []
      for await (const { id } of jobs().orderBy('id', 'desc').stream())
        if (ids.push(id) % 400 === 0) await jobs().where('id', id).increment('rank')
      return ids
    }
    expect(await walk()).toEqual(range(1200).reverse())
    expect(await engine.db.transaction(walk)).toEqual(range(1200).reverse())
  })

  it('give the connection back after a break or a throw', async () => {
    const db = engine.open({ pool: { max: 1, timeoutMs: 2000 } })
    for await (const _ of db.table('jobs').stream()) break
    await expect(
      db
        .table('jobs')
        .orderBy('rank')
        .chunk(10, () => Promise.reject(new Error('stop'))),
    ).rejects.toThrow('stop')
    await expect(db.table('missing').stream().next()).rejects.toThrow('missing')
    expect(await db.table('jobs').count()).toBe(1200)
  })

  it('stream more than fits in memory', async () => {
    await engine.db.schema.create('wide', { text: column.text() })
    await engine.db.table('wide').insert(range(100, () => ({ text: 'x'.repeat(1000) })))
    const characters = await resultOf(
      `import { connect } from 'corvel/database'
       const db = connect(process.env.URL)
       let characters = 0
       for await (const { text } of db.table('wide').crossJoin('jobs').stream()) characters += text.length
       console.log(characters)
       await db.close()`,
      { env: { URL: engine.url }, flags: ['--max-old-space-size=48'] },
    )
    expect(characters).toBe(120_000_000)
  })
})
