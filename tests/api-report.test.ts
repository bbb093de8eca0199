import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { apiReport } from '../scripts/api/report.js'
import { root } from './support/processes.js'

const report = await apiReport()
const ADVICE = 'The public API has changed. If it has only grown, run: npm run api'

describe('the report of the public API', () => {
  it('has the files that the build gives', () => {
    expect(readdirSync(join(root, 'api')).sort(), ADVICE).toEqual(Object.keys(report).sort())
  })

  it.each(Object.keys(report))('matches the build in %s', (name) => {
    expect(report[name], ADVICE).toBe(readFileSync(join(root, 'api', name), 'utf8'))
  })

  it.each([
    '',
    '/admin',
    '/client',
    '/container',
    '/database',
    '/images',
    '/orm',
    '/pagination',
    '/testing',
    '/traits',
  ])('declares all that corvel%s exports at run time', async (path) => {
    const text = report[`corvel${path.replace('/', '-')}.txt`]
    const declared = Array.from(text.matchAll(/^(?:abstract class|class|const|function) (\w+)/gm), ([, name]) => name)
    expect(declared).toEqual(expect.arrayContaining(Object.keys(await import(`corvel${path}`))))
  })
})
