import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Each step leaves a fingerprint of its inputs beside its output, so that it is repeated only when they change. */
export const stamps = {
  install: { file: join(root, 'node_modules/.installed'), inputs: ['package-lock.json'] },
  build: {
    file: join(root, 'examples/conduit/dist/.built'),
    inputs: ['package-lock.json', 'tsconfig.json', 'scripts', 'src', 'examples/conduit/src'],
  },
}

export function fingerprint(inputs) {
  // Native addons are tied to Node's module version.
  const hash = createHash('sha256').update(process.versions.modules)
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(join(root, file)))
  return hash.digest('hex')
}

export function isCurrent({ file, inputs }) {
  return existsSync(file) && readFileSync(file, 'utf8') === fingerprint(inputs)
}

function filesIn(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path]
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesIn(join(path, name)))
}
