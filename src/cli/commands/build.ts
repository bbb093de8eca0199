import { cpSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { defineCommand } from 'citty'
import { CorvelError } from '../../support/index.js'
import { assertInApp } from '../project.js'
import { working } from '../terminal.js'

const SOURCE = /(?<!\.d)\.tsx?$/
const NEXT = 'dist.next'

export const buildCommand = defineCommand({
  meta: { name: 'build', description: 'Compile src into dist, for corvel start' },

  async run() {
    assertInApp()
    const { build } = await import('esbuild')
    const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((file) =>
      statSync(join('src', file)).isFile(),
    )
    const sources = files.filter((file) => SOURCE.test(file)).map((file) => join('src', file))
    // The last build stays until this one has succeeded. Each file is compiled alone, so paths mean what they did.
    rmSync(NEXT, { recursive: true, force: true })
    await working('Building', () =>
      build({
        entryPoints: sources,
        outbase: 'src',
        outdir: NEXT,
        format: 'esm',
        platform: 'node',
        target: 'node20',
        sourcemap: true,
      }),
    ).catch(() => {
      throw new CorvelError('E_COMMAND_FAILED', 'The build failed, and dist is as it was.')
    })
    for (const file of files.filter((each) => !/\.tsx?$/.test(each))) cpSync(join('src', file), join(NEXT, file))
    rmSync('dist', { recursive: true, force: true })
    renameSync(NEXT, 'dist')
    console.log(`Built ${sources.length} files into dist.`)
  },
})
