import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { resultOf, root } from './support/processes.js'

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const entries = Object.keys(exports).filter((path) => exports[path].types)

describe('the package', () => {
  it.each(entries)('has code and types for %s, with no top-level await', async (path) => {
    // `require` refuses an ES module that awaits at its top level.
    const names = await resultOf(`
      import { createRequire } from 'node:module'
      console.log(JSON.stringify(Object.keys(createRequire(process.cwd() + '/')('corvel${path.slice(1)}'))))`)
    expect(names).not.toEqual([])
    expect(existsSync(join(root, exports[path].types))).toBe(true)
  })

  it('loads no driver and no logger until one is used', async () => {
    const loaded = await resultOf(`
      import { createRequire } from 'node:module'
      import { createApp } from 'corvel'
      await createApp({ database: 'postgres://localhost/unused' }).boot()
      console.log(JSON.stringify(Object.keys(createRequire(process.cwd() + '/').cache)))`)
    expect(loaded.some((path) => path.includes('find-my-way'))).toBe(true)
    expect(loaded.filter((path) => /node_modules.(pg|mysql2|better-sqlite3|pino|zod)\b/.test(path))).toEqual([])
  })
})
