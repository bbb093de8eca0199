import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { environment, randomToken } from 'corvel'
import { z } from 'zod'

export const env = environment(
  z.object({
    PORT: z.int().default(3000),
    HOST: z.string().optional(),
    CONDUIT_STORAGE: z.string().default(fileURLToPath(new URL('../storage', import.meta.url))),
    CONDUIT_DATABASE: z.string().optional(),
    CONDUIT_KEY: z.string().min(32).optional(),
  }),
)

/** The example runs with no set-up, so without a key it makes one, and keeps it. */
export function appKey(): string {
  if (env.CONDUIT_KEY) return env.CONDUIT_KEY
  const file = join(env.CONDUIT_STORAGE, 'key')
  mkdirSync(env.CONDUIT_STORAGE, { recursive: true })
  if (!existsSync(file)) writeFileSync(file, randomToken(), { mode: 0o600 })
  return readFileSync(file, 'utf8')
}
