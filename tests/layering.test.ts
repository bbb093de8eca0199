import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { describe, expect, it } from 'vitest'
import { root } from './support/processes.js'

const ROWS = [
  ['support'],
  ['traits', 'container', 'validation', 'pagination'],
  ['database'],
  ['orm'],
  ['view', 'http', 'client'],
  ['services'],
  ['app'],
  ['admin', 'cli', 'testing'],
  ['entries'],
]

// These hold no state and reach nothing, so they are no back door, and users have no need of them.
const PLAIN_HELPERS = [
  ...[
    'Awaitable',
    'digestOf',
    'getOrInsert',
    'groupBy',
    'isPlainObject',
    'isSameSecret',
    'listOf',
    'occurrences',
    'parseValue',
  ],
  ...['sentenceCase', 'snakeCase', 'toJson', 'truncate'],
]

const folderOf = (file) =>
  file
    .split('/')
    .slice(0, file.startsWith('services/') ? 2 : 1)
    .join('/')
const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder.split('/')[0]))

function sourcesIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true }).filter((file) => /\.tsx?$/.test(file))
  return new Map(files.map((file) => [file.replaceAll('\\', '/'), readFileSync(join(root, folder, file), 'utf8')]))
}

/** Every import and re-export, static or dynamic, with the names that it takes. */
function importsIn(sources) {
  const pattern = /^(?:import|export)\s(?:type\s)?(?:\{([^}]*)\}|[\w* ,]+)\sfrom '([^']+)'|\bimport[( ]'([^']+)'/gm
  return [...sources].flatMap(([file, text]) =>
    Array.from(text.matchAll(pattern), ([, list = '', from, bare]) => {
      const specifier = from ?? bare
      const names = list.split(',').map((name) =>
        name
          .trim()
          .replace(/^type /, '')
          .replace(/ as .*/, ''),
      )
      const target = specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined
      return { file, specifier, target, names: names.filter(Boolean) }
    }),
  )
}

function faultsIn(sources) {
  const crossing = importsIn(sources).filter(({ file, target }) => target && folderOf(file) !== folderOf(target))
  const edges = crossing.map(({ file, target }) => [folderOf(file), folderOf(target)])
  const reaches = (from, goal, seen = new Set()) =>
    edges.some(
      ([start, end]) => start === from && !seen.has(end) && (end === goal || reaches(end, goal, seen.add(end))),
    )
  const published = new Set(crossing.filter(({ file }) => file.startsWith('entries/')).flatMap(({ names }) => names))

  const faults = [...sources.keys()].filter((file) => rowOf(folderOf(file)) < 0).map((file) => `${file} is in no layer`)
  for (const { file, target, names } of crossing) {
    const [from, to] = [folderOf(file), folderOf(target)]
    if (rowOf(to) > rowOf(from)) faults.push(`${file} imports from ${to}, above it`)
    else if (reaches(to, from)) faults.push(`${from} and ${to} form a cycle`)
    if (target !== `${to}/index.js`) faults.push(`${file} goes round the index of ${to}`)
    if (from === 'admin')
      faults.push(
        ...names
          .filter((name) => !published.has(name) && !PLAIN_HELPERS.includes(name))
          .map((name) => `${file} uses ${name}, which is not public`),
      )
  }
  return faults
}

describe('layering', () => {
  it('holds in the source', () => {
    const sources = sourcesIn('src')
    expect(importsIn(sources).length).toBeGreaterThan(sources.size)
    expect(faultsIn(sources)).toEqual([])
  })

  it.each([
    [{ 'support/a.ts': "import { x } from '../orm/index.js'" }, 'support/a.ts imports from orm, above it'],
    [{ 'orm/a.ts': "await import('../database/query/state.js')" }, 'orm/a.ts goes round the index of database'],
    [
      { 'view/a.ts': "import type { X } from '../http/index.js'", 'http/a.ts': "export { y } from '../view/index.js'" },
      'view and http form a cycle',
    ],
    [
      { 'admin/a.ts': "import { stateOf } from '../database/index.js'" },
      'admin/a.ts uses stateOf, which is not public',
    ],
    [{ 'utils/a.ts': '' }, 'utils/a.ts is in no layer'],
  ])('notices a breach: %j', (files, fault) => {
    expect(faultsIn(new Map(Object.entries(files)))).toContain(fault)
  })

  it('lets the example reach Corvel only by its package name', () => {
    const imports = importsIn(sourcesIn('examples/conduit/src'))
    expect(imports.map(({ specifier }) => specifier)).toContain('corvel')
    expect(imports.filter(({ target }) => target?.startsWith('..'))).toEqual([])
  })
})
