import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

/** A function that loads a library on its first call, for code that cannot wait for `import()`. */
export function lazyLibrary<Library>(name: string): () => Library {
  let library: Library | undefined
  return () => {
    library ??= require(name) as Library
    return library
  }
}
