import { randomBytes } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import { CorvelError, createApp, DB } from 'corvel'
import { loadMigrations, Migrator } from 'corvel/database'
import { routes } from './routes.js'
import { seedIfEmpty } from './seed.js'

try {
  const app = createApp({
    key: process.env.CONDUIT_KEY ?? randomBytes(32).toString('base64url'),
    database: process.env.CONDUIT_DATABASE ?? fileURLToPath(new URL('../storage/conduit.db', import.meta.url)),
    routes,
  })
  await app.run(async () => {
    await new Migrator(DB, await loadMigrations(new URL('migrations', import.meta.url))).up()
    await seedIfEmpty()
  })
  const { url } = await app.listen({ port: process.env.PORT || 3000, closeOnSignals: true })
  console.log(`Conduit is running at ${url}`)
} catch (error) {
  if (!(error instanceof CorvelError)) throw error
  console.error(`conduit: ${error.message}`)
  process.exit(1)
}
