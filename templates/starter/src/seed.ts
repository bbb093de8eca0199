import { randomToken } from 'corvel'
import { factory } from 'corvel/orm'
import { User } from './models/user.js'

const users = factory(User, () => ({
  email: `generated-${randomToken().slice(0, 8)}@example.com`,
  password: randomToken(),
}))

/** What `corvel seed` runs. */
export default async function seeder(): Promise<void> {
  await users.createMany(5)
}
