import { randomToken } from 'corvel'
import { factory } from 'corvel/orm'
import { User } from './models/user.js'

const users = factory(User, ({ index }) => ({ email: `generated-${index}@example.com`, password: randomToken() }))

/** What `corvel seed` runs. */
export default async function seeder(): Promise<void> {
  await users.createMany(5)
}
