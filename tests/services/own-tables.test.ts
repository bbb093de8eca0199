import { Cache, DB, Hits, job, Mail, Options } from 'corvel'
import { expect, it } from 'vitest'
import { eachEngine } from '../support/engines.js'
import { within } from './helpers.js'

const tables = async () =>
  (await DB.schema.tables())
    .map(({ name }) => name)
    .filter((name) => !name.startsWith('corvel_versions'))
    .sort()

eachEngine("the services' tables", (engine) => {
  it('are made only for the services that are used', async () => {
    await within({ database: engine.url }, async (app) => {
      await app.work()
      await Cache.set('a', 1)
      await Mail.send({ to: 'a@example.com', subject: 'Hello', text: 'Hi' })
      await Hits.flush()
      expect(await DB.schema.tables()).toEqual([])
      await Options.get('a')
      expect(await tables()).toEqual(['corvel_options'])
    })
    const more = { cache: { store: 'database' }, queue: { jobs: [job('a', () => {})] } }
    expect(await within({ database: engine.url, ...more }, tables)).toEqual([
      'corvel_cache',
      'corvel_jobs',
      'corvel_options',
    ])
  })
})
