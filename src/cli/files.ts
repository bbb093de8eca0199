import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { CorvelError, listOf } from '../support/index.js'

export const OVERWRITE = { type: 'boolean', description: 'Overwrite files that are there already' } as const

export interface NewFile {
  readonly path: string
  readonly text: string
  /** It is added to its folder's `index.ts`, which is how the app finds it. */
  readonly isListed?: boolean
}

/** Writes all of the files, or if one is there already, none. */
export function writeFiles(files: readonly NewFile[], isForced: boolean | undefined): void {
  const taken = files.map(({ path }) => path).filter(existsSync)
  if (taken.length > 0 && !isForced)
    throw new CorvelError(
      'E_FILE_EXISTS',
      `Nothing was written, since ${listOf(taken, 'and')} ${taken.length > 1 ? 'are' : 'is'} there already. Pass --force to overwrite.`,
    )
  for (const { path, text, isListed } of files) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
    if (isListed) addToIndex(path)
    console.log(`${taken.includes(path) ? 'Replaced' : 'Wrote'} ${path}`)
  }
}

function addToIndex(path: string): void {
  const index = join(dirname(path), 'index.ts')
  const specifier = `./${basename(path).replace(/\.tsx?$/, '.js')}`
  const text = existsSync(index) ? readFileSync(index, 'utf8') : ''
  if (text.includes(specifier)) return
  // `export {}` only made an empty list a module.
  const kept = text.replace(/^export \{\};?\s*$/m, '').trimEnd()
  writeFileSync(index, `${kept && `${kept}\n`}export * from '${specifier}'\n`)
}
