import { after } from 'node:test'
import { DB } from 'corvel'
import { loadMigrations, Migrator } from 'corvel/database'
import { rolledBack, testClient } from 'corvel/testing'
import app from '../src/app.js'
import { auth } from '../src/auth.js'
import { env } from '../src/env.js'
import { User } from '../src/models/user.js'

type Test = (client: ReturnType<typeof testClient>) => Promise<void>

if (env.DATABASE_URL !== 'sqlite::memory:')
  throw new Error('Run the tests with npm test, which gives them a database of their own.')
await app.run(async () => new Migrator(DB, await loadMigrations('src/migrations')).up())
after(() => app.close())

/** Runs a test as someone who is not signed in, and then undoes what it wrote. */
export function asGuest(test: Test): Promise<void> {
  return rolledBack(app, () => test(testClient(app)))
}

export function asUser(test: Test): Promise<void> {
  return asGuest(async (client) => {
    const user = await User.create({ email: 'user@example.com', password: 'a long secret' })
    await auth.actingAs(user, () => test(client))
  })
}
