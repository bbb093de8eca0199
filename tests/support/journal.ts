import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from './engines.js'

/** A file that processes add lines to. */
export function journal() {
  const path = join(scratchFolder(), 'journal')
  writeFileSync(path, '')
  return { path, lines: () => readFileSync(path, 'utf8').split('\n').slice(0, -1) }
}
