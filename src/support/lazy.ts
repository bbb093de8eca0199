import { createRequire } from 'node:module'
import { CorvelError, codeOf } from './error.js'

const require = createRequire(import.meta.url)

/** A function that loads a library on its first call, for code that cannot wait for `import()`. */
export function lazyLibrary<Library>(name: string): () => Library {
  let library: Library | undefined
  return () => {
    library ??= require(name) as Library
    return library
  }
}

/** Imports a package that only some apps install. If it is missing, the error has the command that installs it. */
export function importPeer<Library>(load: () => Promise<Library>, purpose: string, packages: string): Promise<Library> {
  return load().catch((cause) => {
    if (codeOf(cause) !== 'ERR_MODULE_NOT_FOUND') throw cause
    throw new CorvelError(
      'E_MISSING_PACKAGE',
      `${purpose} needs a package that is not installed. Run: npm install ${packages}`,
      { cause },
    )
  })
}
