// What `npm start` runs. It is `corvel migrate`, `seed`, `create-admin` and `start` in one.
import { CorvelError, DB, randomToken } from 'corvel'
import { loadMigrations, Migrator } from 'corvel/database'
import { seed } from 'corvel/orm'
import { User } from './models/index.js'
import seeder from './seed.js'

/** Gives the admin's password. */
async function fillEmptyBlog(): Promise<string> {
  const password = randomToken().slice(0, 20)
  await User.forceCreate({ username: 'admin', email: 'admin@example.com', password, isAdmin: true })
  await seeder()
  return password
}

try {
  const [{ default: app }, { env }] = [await import('./app.js'), await import('./env.js')]
  await app.run(async () => {
    await new Migrator(DB, await loadMigrations(new URL('migrations', import.meta.url))).up()
    if (await User.withoutGlobalScopes().exists()) return
    console.log(
      `Sign in to /admin as admin@example.com, with the password ${await seed(fillEmptyBlog)}\nIt is not shown again.`,
    )
  })
  const { url } = await app.listen({ port: env.PORT, host: env.HOST, closeOnSignals: true })
  console.log(`Conduit is running at ${url}`)
} catch (error) {
  if (!(error instanceof CorvelError)) throw error
  console.error(`conduit: ${error.message}`)
  process.exit(1)
}
