import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { CorvelError, listOf } from '../support/index.js'

export const OVERWRITE = { type: 'boolean', description: 'Overwrite files that are there already' } as const

export interface NewFile {
  readonly path: string
  readonly text: string
  /** It is added to its folder's `index.ts`, which is how the app finds it. */
  readonly isListed?: boolean
  /** Why the file that is there stays as it is, even with `--force`. */
  readonly whyKept?: string
}

/** Writes all of the files, or if one is there already, none. */
export function writeFiles(wanted: readonly NewFile[], isForced?: boolean): void {
  const files = wanted.filter(({ whyKept }) => !whyKept)
  const taken = files.map(({ path }) => path).filter(existsSync)
  if (taken.length > 0 && !isForced)
    throw new CorvelError(
      'E_FILE_EXISTS',
      `Nothing was written, since ${listOf(taken, 'and')} ${taken.length > 1 ? 'are' : 'is'} there already. Pass --force to overwrite.`,
    )
  for (const file of files) if (file.isListed) assertOwnNames(file)
  for (const { path, text, isListed } of files) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
    if (isListed) addToIndex(path)
    console.log(`${taken.includes(path) ? 'Replaced' : 'Wrote'} ${path}`)
  }
  for (const { path, whyKept } of wanted) if (whyKept) console.log(`Kept ${path}, ${whyKept}`)
}

export function filesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : []
}

export function sourcesIn(folder: string): NewFile[] {
  const paths = filesIn(folder).flatMap((file) => (/\.tsx?$/.test(file) ? join(folder, file) : []))
  return paths.map((path) => ({ path, text: readFileSync(path, 'utf8') }))
}

/** Where two files export one name, `export *` silently gives neither. */
function assertOwnNames({ path, text }: NewFile): void {
  const namesIn = (source: string): string[] =>
    source.match(/(?<=^export (?:const|class|function) )[\p{L}\p{N}_$]+/gmu) ?? []
  for (const other of sourcesIn(dirname(path))) {
    const twin = other.path !== join(path) && namesIn(other.text).find((name) => namesIn(text).includes(name))
    if (twin)
      throw new CorvelError('E_FILE_EXISTS', `Nothing was written, since ${other.path} exports ${twin} already.`)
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
