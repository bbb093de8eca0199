import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { root, startNode } from './support/processes.js'

// Each file states what must compile, and with @ts-expect-error what must not.
const files = readdirSync(join(root, 'tests/types')).filter((file) => /\.tsx?$/.test(file))

describe('types', () => {
  let result
  beforeAll(async () => {
    result = await startNode(['node_modules/typescript/bin/tsc', '--project', 'tests/types', '--pretty', 'false']).ended
  })

  it.each(files)('hold in %s', (file) => {
    expect(result.stdout.split(/\n(?=\S)/).filter((message) => message.startsWith(`tests/types/${file}`))).toEqual([])
  })

  it('hold everywhere else', () => {
    expect(result).toMatchObject({ code: 0, stderr: '' })
  })
})
