import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { scratchFolder } from './support/engines.js'
import { resultOf, root, startNode } from './support/processes.js'

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const entries = Object.keys(exports).filter((path) => exports[path].default)

describe('the package', () => {
  it.each(entries)('has code and types for %s, with no top-level await', async (path) => {
    // `require` refuses an ES module that awaits at its top level.
    const names = await resultOf(`
      import { createRequire } from 'node:module'
      console.log(JSON.stringify(Object.keys(createRequire(process.cwd() + '/')('corvel${path.slice(1)}'))))`)
    expect(names).not.toEqual([])
    expect(existsSync(join(root, exports[path].types))).toBe(true)
  })

  it('lets an installing app export its models and routes with declarations on', async () => {
    const app = scratchFolder()
    for (const path of ['dist', 'package.json'])
      cpSync(join(root, path), join(app, 'node_modules/corvel', path), { recursive: true })
    for (const name of readdirSync(join(root, 'node_modules')))
      symlinkSync(join(root, 'node_modules', name), join(app, 'node_modules', name))
    const models = readFileSync(join(root, 'tests/types/orm.ts'), 'utf8').replace(/^(class|const) /gm, 'export $1 ')
    writeFileSync(
      join(app, 'models.mts'),
      `${models}\nimport { route } from 'corvel'\nexport const routes = [route.get('/', () => User.paginate())]`,
    )
    const compilerOptions = {
      strict: true,
      noUncheckedIndexedAccess: true,
      declaration: true,
      skipLibCheck: true,
      module: 'nodenext',
      target: 'es2023',
      types: ['node'],
      preserveSymlinks: true,
    }
    writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['models.mts'] }))
    expect(await startNode(['node_modules/typescript/bin/tsc', '--project', app]).ended).toMatchObject({
      code: 0,
      stdout: '',
    })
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
