import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { corvel, root, startNode } from './processes.js'

/** Makes an app with `corvel new`. Its packages are links to this checkout's, where .ci/packed installs them for real. */
export async function newApp() {
  const folder = join(mkdtempSync(join(tmpdir(), 'corvel-test-')), 'my shop')
  expect(await corvel(['new', folder]).ended).toMatchObject({ code: 0, stderr: '' })
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(root, join(folder, 'node_modules/corvel'))
  for (const name of ['@types', 'bootstrap', 'tsx', 'zod'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name))

  // Vitest's own would make the app think that it is under test.
  const node = (args, env) => startNode(args, { NODE_ENV: undefined, ...env }, folder)
  const start = (words, env) => {
    const child = node([join(root, 'bin/corvel.js'), ...(Array.isArray(words) ? words : words.split(' '))], env)
    onTestFinished(() => child.stop())
    return child
  }
  return {
    folder,
    node,
    start,
    run: (words, env) => start(words, env).ended,
    /** What a command prints, if it succeeds. */
    async say(words, env) {
      const { code, stdout, stderr } = await start(words, env).ended
      expect([words, code, stderr]).toEqual([words, 0, ''])
      return stdout
    },
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    write(path, text) {
      mkdirSync(dirname(join(folder, path)), { recursive: true })
      writeFileSync(join(folder, path), text)
    },
    check: () => node([join(root, 'node_modules/typescript/bin/tsc')]).ended,
    remove: () => rmSync(dirname(folder), { recursive: true, force: true }),
  }
}
