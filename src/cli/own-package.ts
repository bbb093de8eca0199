import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const folder = fileURLToPath(new URL('../..', import.meta.url))
const manifest: { readonly version: string; readonly files: readonly string[] } = JSON.parse(
  readFileSync(join(folder, 'package.json'), 'utf8'),
)

/** The Corvel that is running. */
export const ownPackage = { folder, manifest, version: manifest.version }
