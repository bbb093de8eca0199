import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import type * as Zod from 'zod'

let library: typeof Zod | undefined

/** Zod, loaded on first use. The path is that of its ES module, so this is the same copy that the app imports. */
export function zod(): typeof Zod {
  library ??= createRequire(import.meta.url)(fileURLToPath(import.meta.resolve('zod'))) as typeof Zod
  return library
}
