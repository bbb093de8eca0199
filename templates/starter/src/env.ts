import { environment } from 'corvel'
import { z } from 'zod'

export const env = environment(
  z.object({
    APP_NAME: z.string().default('App'),
    APP_KEY: z.string().min(32),
    APP_URL: z.url().optional(),
    DATABASE_URL: z.string().default('sqlite:storage/app.db'),
    PORT: z.int().min(0).max(65_535).optional(),
    TRUST_PROXY: z.int().min(0).optional(),
  }),
)
