import { sql } from 'corvel/database'
import { column, model } from 'corvel/orm'
import { beforeAll, expect, it } from 'vitest'
import { range } from '../database/people.js'
import { codeOf, eachEngine } from '../support/engines.js'
import { resultOf } from '../support/processes.js'

// SQL, columns and generated functions are kept between queries. None of them may outlive what it was made from.
eachEngine('what a model keeps', (engine) => {
  const columns = { id: column.id(), name: column.string() }
  const thingsIn = (connection, options) => model('things', columns, { connection, ...options })
  beforeAll(async () => {
    await engine.db.schema.create('things', columns)
    await engine.db.table('things').insert(range(100, (index) => ({ name: `thing ${index}` })))
  })

  it('finds each key, whatever was found before', async () => {
    const Thing = thingsIn(engine.db)
    const keys = [1, '2', 3n, 10n ** 19n, 4, 'x', 101, 5]
    const found = []
    for (const key of keys) found.push((await Thing.find(key))?.id)
    expect(found).toEqual([1, 2, 3, undefined, 4, undefined, undefined, 5])
  })

  it('is heard by a listener that comes later, and runs a global scope each time', async () => {
    const db = engine.open()
    let least = 0
    const [Thing, Scoped] = [thingsIn(db), thingsIn(db, { globalScopes: { late: (q) => q.where('id', '>', least) } })]
    const both = async () => [(await Thing.find(1))?.id, (await Scoped.find(2))?.id]
    expect(await both()).toEqual([1, 2])
    least = 2
    expect(await both()).toEqual([1, undefined])
    const stop = db.before('select', 'things', (q) => q.where('id', '!=', 1))
    expect(await both()).toEqual([undefined, undefined])
    stop()
    expect(await both()).toEqual([1, undefined])
  })

  it('follows a column whose type another connection changes', async () => {
    const other = engine.open()
    await other.schema.create('readings', { id: column.id(), level: column.integer() })
    await other.table('readings').insert({ level: 1 })
    const db = engine.open({ pool: { max: 1 } })
    const read = () => db.select(sql`select * from readings where id = ${1}`)
    expect([await read(), await read()]).toEqual([[{ id: 1, level: 1 }], [{ id: 1, level: 1 }]])
    await other.schema.alter('readings', (table) => table.change('level', column.decimal(5, 2)))
    expect(await read()).toEqual([{ id: 1, level: '1.00' }])
  })

  it('runs a statement whose first run failed', async () => {
    const db = engine.open({ pool: { max: 1 } })
    const insert = (id) => db.table('things').insert({ id, name: 'again' })
    expect([await codeOf(insert(1)), await insert(500)]).toEqual(['E_UNIQUE_VIOLATION', 500])
  })

  it('takes any text as the name of a property', async () => {
    const keys = ['"]; throw 1; //', "'", '\\', '`', '\u2028', '*/', 'record', 'place0']
    const values = []
    for (const key of keys) {
      const Odd = model('things', { id: column.id(), [key]: column.string().from('name') }, { connection: engine.db })
      values.push((await Odd.find(1)).toJSON())
    }
    expect(values).toEqual(keys.map((key) => ({ id: 1, [key]: 'thing 1' })))
  })

  it.runIf(engine.name === 'sqlite')('lets go of records in a loop that never waits for a socket', async () => {
    const script = `
      import { connect } from 'corvel/database'
      import { belongsTo, column, model } from 'corvel/orm'
      const connection = connect(process.env.URL)
      class Thing extends model('things', { id: column.id(), name: column.string() }, { connection }) {
        relations() { return { self: belongsTo(Thing, 'id') } }
      }
      let count = 0
      for (let turn = 0; turn < 3000; turn++) count += (await Thing.limit(100).get()).length
      console.log(count)`
    // All of them would take 100 MB.
    expect(await resultOf(script, { env: { URL: engine.url }, flags: ['--max-old-space-size=48'] })).toBe(300_000)
  })
})
