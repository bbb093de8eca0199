import { existsSync, readFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import type { StandardSchemaV1 } from '@standard-schema/spec'
import { readAs } from '../http/index.js'
import { CorvelError } from '../support/index.js'
import { pathOf } from '../validation/index.js'

/** Adds a file's variables to the environment, if it is there. What is set already stays. */
export function loadEnvFile(file: string | URL = '.env'): void {
  const variables = existsSync(file) ? parseEnv(readFileSync(file, 'utf8').replace(/^\ufeff/, '')) : {}
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value
}

/**
 * Typed settings from the environment and from `.env`. Text is read as the type that the schema declares, and a blank is unset.
 *
 * @throws `E_INVALID_CONFIG`, with every variable that is at fault and none of their values.
 * @example
 * const env = environment(z.object({ PORT: z.int().default(3000), APP_KEY: z.string().min(32) }))
 */
export function environment<Settings>(
  schema: StandardSchemaV1<unknown, Settings>,
  { file }: { readonly file?: string | URL } = {},
): Settings {
  loadEnvFile(file)
  const given = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value?.trim()))
  const result = schema['~standard'].validate(readAs(schema, given, 'query'))
  if (result instanceof Promise)
    throw new CorvelError('E_INVALID_CONFIG', "The environment's schema is async, and start-up cannot wait for it.")
  if (!result.issues) return result.value
  const faults = result.issues.map((issue) => {
    const [name] = pathOf(issue).map(String)
    return `\n- ${name === undefined ? issue.message : name in given ? `${name}: ${issue.message}` : `${name} is not set.`}`
  })
  throw new CorvelError(
    'E_INVALID_CONFIG',
    `The environment is not right. Mend these, in it or in .env:${faults.join('')}`,
  )
}
