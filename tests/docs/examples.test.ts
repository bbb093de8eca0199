import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { root, startNode } from '../support/processes.js'
import { blocksOf, pages } from './pages.js'

// Each example is a module, compiled with the starter's settings. A name that it uses and does not declare is imported:
// from an earlier example on its page, or else from ./context. The tutorial is followed, in tutorial.test.ts.
const examples = pages
  .filter((page) => page !== 'docs/tutorial.md')
  .flatMap((page) =>
    blocksOf(page)
      .filter(({ language }) => /^(tsx?|typescript)$/.test(language))
      .map((block) => ({ ...block, page, name: `${page.replace(/\W/g, '-')}-${block.line}` })),
  )

const declaredIn = ({ code }) => [...code.matchAll(/^(?:const|class|function) (\w+)/gm)].map(([, name]) => name)

describe("the manual's examples", () => {
  const folder = mkdtempSync(join(tmpdir(), 'corvel-test-'))
  afterAll(() => rmSync(folder, { recursive: true }))
  let messages
  const about = ({ name }) => messages.filter((message) => message.startsWith(`src/${name}.tsx`))

  beforeAll(async () => {
    mkdirSync(join(folder, 'node_modules'))
    symlinkSync(root, join(folder, 'node_modules/corvel'))
    for (const name of ['@types', 'zod'])
      symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name))
    for (const file of ['package.json', 'tsconfig.json'])
      cpSync(join(root, 'templates/starter', file), join(folder, file))
    cpSync(join(root, 'tests/docs/context'), join(folder, 'src'), { recursive: true })

    const compile = async (importsOf) => {
      for (const each of examples)
        writeFileSync(
          join(folder, `src/${each.name}.tsx`),
          `${each.code}export { ${declaredIn(each)} }\n${importsOf(each)}`,
        )
      const tsc = startNode([join(root, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'], {}, folder)
      const { stdout, stderr } = await tsc.ended
      expect(stderr).toBe('')
      messages = stdout.split(/\n(?=\S)/).filter(Boolean)
    }
    await compile(() => '')
    const unknown = /(?:Cannot find name|in scope for the shorthand property) '(\w+)'/
    await compile((example) =>
      [...new Set(about(example).flatMap((message) => unknown.exec(message)?.[1] ?? []))]
        .map((name) => {
          const earlier = examples.findLast(
            (each) => each.page === example.page && each.line < example.line && declaredIn(each).includes(name),
          )
          return `import { ${name} } from './${earlier?.name ?? 'index'}.js'`
        })
        .join('\n'),
    )
  })

  it.each(examples)('compile: $page, line $line', (example) => {
    expect(about(example)).toEqual([])
  })

  it('have a context that compiles', () => {
    expect(messages.filter((message) => !examples.flatMap(about).includes(message))).toEqual([])
  })
})
