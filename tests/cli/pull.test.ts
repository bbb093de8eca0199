import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'corvel/database'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { loadChinook } from '../support/chinook.js'
import { eachEngine } from '../support/engines.js'
import { chinookDir } from '../support/environment.js'
import { newApp } from '../support/new-app.js'

let app
beforeAll(async () => {
  app = await newApp()
})
afterAll(() => app?.remove())

/** Pulls a database, checks the types of the models and of some code that uses them, and gives what that prints. */
async function pulled(url, code) {
  rmSync(join(app.folder, 'src/pulled'), { recursive: true, force: true })
  await app.say(['pull', url, '--out', 'src/pulled'])
  app.write(
    'src/pulled/use.ts',
    `import { connect } from 'corvel/database'
    import { setDefaultConnection } from 'corvel/orm'
    import * as models from './index.js'
    const db = connect(process.env.URL ?? '')
    setDefaultConnection(db)
    ${code}
    await db.close()`,
  )
  expect(await app.check()).toMatchObject({ code: 0, stdout: '' })
  const { stdout, stderr } = await app.node(['--import', 'tsx', 'src/pulled/use.ts'], { URL: url }).ended
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

eachEngine('corvel pull', (engine) => {
  describe.skipIf(!chinookDir)('on Chinook', () => {
    it('gives models that compile and load their relations', async () => {
      await loadChinook(engine)
      const code = `
        const artist = await models.Artist.with('albums.tracks.genre').findOrFail(1)
        const playlist = await models.Playlist.withCount('tracks').findOrFail(16)
        const boss = await models.Employee.with('employeesByReportsTo.reportsToEmployee').findOrFail(1)
        const invoice = await models.Invoice.with('customer.supportRep').with('invoiceLines').findOrFail(1)
        const total: string = invoice.total
        for (const model of Object.values(models)) for (const name of Object.keys(new model().relations())) await (await (model as any).query().firstOrFail()).load(name)
        console.log(JSON.stringify([artist.albums[0]?.tracks[0]?.genre?.name, playlist.tracksCount, boss.employeesByReportsTo.map((each) => each.reportsToEmployee?.lastName), total, invoice.invoiceLines.length, Object.keys(models).length]))`
      expect(await pulled(engine.url, code)).toEqual(['Rock', 15, ['Adams', 'Adams'], '1.98', 2, 11])
      expect(await app.run(['pull', engine.url, '--out', 'src/pulled'])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('--force'),
      })
      const mine = app.read('src/pulled/album.ts').replace(/.*/, '// Mine')
      app.write('src/pulled/album.ts', mine)
      expect(await app.say(['pull', engine.url, '--out', 'src/pulled', '--force'])).toMatch(/Replaced.*artist/)
      expect(app.read('src/pulled/album.ts')).toBe(mine)
    })
  })

  it('keeps odd names as text, and secrets hidden', async () => {
    const url = await engine.another()
    const db = engine.open(undefined, url)
    const script = [
      `create table "it's */ \\ odd" (id int primary key, save text, "constructor" text, "2nd name" varchar(9) default 'a''b', "a b" int, a_b int, "名前" text, password_hash text, tm time, at timestamp null default current_timestamp)`,
      'create table dates (code varchar(9) primary key)',
      'create table "index" (id int primary key, one varchar(9), other varchar(9) unique, foreign key (one) references dates (code), foreign key (other) references dates (code))',
      'create view "1 view" as select code from dates',
      `insert into "it's */ \\ odd" (id, save, "constructor", "a b", a_b, "名前", password_hash) values (1, 's', 'c', 1, 2, 'n', 'hush')`,
    ]
    for (const statement of script)
      await db.execute(sql.raw(engine.name === 'mysql' ? statement.replaceAll('"', '`') : statement))
    const code = `
      await models.TableDate.create({ code: 'x' })
      await models.TableIndex.create({ id: 1, one: 'x', other: 'x' })
      const rest = await models.TableDate.withCount('tableIndicesByOne').with('tableIndexByOther').firstOrFail()
      console.log(JSON.stringify([{ ...(await models.ItSOdd.findOrFail(1)).toJSON(), at: 0 }, rest.tableIndicesByOneCount, rest.tableIndexByOther?.id, await models.Table1View.count()]))`
    const odd = {
      id: 1,
      saveValue: 's',
      constructorValue: 'c',
      column2ndName: "a'b",
      aB: 1,
      aBValue: 2,
      名前: 'n',
      tm: null,
      at: 0,
    }
    expect(await pulled(url, code)).toEqual([odd, 1, 1, 1])
  })
})
