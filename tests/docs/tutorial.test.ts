import { expect, it, onTestFinished } from 'vitest'
import { newApp } from '../support/new-app.js'
import { blocksOf } from './pages.js'

it('can follow the tutorial', { timeout: 180_000 }, async () => {
  const app = await newApp()
  onTestFinished(() => app.remove())
  const { scripts } = JSON.parse(app.read('package.json'))

  const serve = async (command) => {
    const server = app.start(`${command} --port 0`)
    return { url: await server.printed(/http:\S+(?=\n)/), stop: server.stop }
  }
  let dev
  let live
  const npm = {
    'run dev': async () => {
      dev = await serve('dev')
    },
    test: async () => {
      const files = ['sign-in', 'posts', 'featured'].map((name) => `tests/${name}.test.ts`)
      const { code, stdout } = await app.node([...scripts.test.split(' ').slice(1, -1), ...files]).ended
      expect([code, stdout]).toEqual([0, expect.stringContaining('✔ only featured posts are listed')])
    },
    'run check': async () => expect(await app.check()).toMatchObject({ code: 0, stdout: '' }),
    'run build': () => app.say('build'),
    start: async () => {
      await dev.stop()
      live = await serve('start')
    },
  }

  // The first block makes the app, as newApp() has.
  for (const { language, code } of blocksOf('docs/tutorial.md').slice(1)) {
    if (language !== 'sh') app.write(/^\/\/ (\S+)/.exec(code)[1], code)
    else
      for (const line of code.trim().split('\n'))
        await (line.startsWith('npm ') ? npm[line.slice(4)]() : app.say(line.replace('npx corvel ', '')))
  }
  expect(await (await fetch(`${live.url}/featured`)).text()).toContain('<title>Featured · My shop</title>')
})
